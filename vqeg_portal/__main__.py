from vqeg_portal.cli import main

main(prog_name="vqeg-portal")
