from experiments.assets import TEMPLATES_DIR

LONGEST_LINE = 160


def test_no_template_line_is_too_long_to_read():
    templates = [path for path in TEMPLATES_DIR.rglob("*") if path.is_file()]
    too_long = [
        f"{path.relative_to(TEMPLATES_DIR)}:{number}"
        for path in templates
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
        if len(line) > LONGEST_LINE
    ]
    assert templates
    assert too_long == []
