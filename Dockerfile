FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1

COPY requirements.txt /source/
RUN pip install --no-deps -r /source/requirements.txt

COPY pyproject.toml README.md /source/
COPY screening /source/screening
COPY accounts /source/accounts
COPY experiments /source/experiments
COPY vqeg_portal /source/vqeg_portal
COPY templates /source/templates
COPY static /source/static
COPY docs /source/docs
RUN pip install --no-deps /source && useradd --create-home portal

USER portal
WORKDIR /home/portal
EXPOSE 8000
CMD ["gunicorn", "vqeg_portal.wsgi", "--bind=0.0.0.0:8000", "--workers=2", "--threads=8", "--no-control-socket"]
