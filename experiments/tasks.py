from experiments.services import jobs
from vqeg_portal.celery import app


@app.task
def run(job_id: int) -> None:
    jobs.run(job_id)


@app.task
def sweep() -> None:
    jobs.sweep()
