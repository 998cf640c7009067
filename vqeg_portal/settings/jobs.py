"""Background jobs. The database row is the job; a Celery message only wakes a worker."""

from urllib.parse import urlsplit

from vqeg_portal.settings import environment


def _broker(url: str) -> str:
    if urlsplit(url).port == 0:  # one that is no number raises ValueError too
        raise ValueError("There is no port 0.")
    return url


_SCHEMES = ("redis", "rediss", "redis+socket")
REDIS_URL = environment.service_url("REDIS_URL", _SCHEMES, _broker, "redis://:PASSWORD@HOST") or ""
REDIS_TIMEOUT_SECONDS = 2

JOB_LEASE_SECONDS = environment.seconds("JOB_LEASE_SECONDS", 30)
JOB_MAX_ATTEMPTS = environment.whole_number("JOB_MAX_ATTEMPTS", 3, least=1)
JOB_RESEND_SECONDS = environment.seconds("JOB_RESEND_SECONDS", 15)
JOB_SWEEP_SECONDS = environment.seconds("JOB_SWEEP_SECONDS", 5)
JOB_TIME_LIMIT_SECONDS = environment.whole_number("JOB_TIME_LIMIT_SECONDS", 1800, least=1)

CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_TASK_QUEUES = {name: {"routing_key": name} for name in ("uploads", "slow")}
CELERY_TASK_DEFAULT_QUEUE = "uploads"
CELERY_TASK_CREATE_MISSING_QUEUES = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_SOFT_TIME_LIMIT = JOB_TIME_LIMIT_SECONDS
CELERY_TASK_TIME_LIMIT = JOB_TIME_LIMIT_SECONDS + 60

# A request gives up on the broker at once, as the sweeper sends again; a worker never gives up.
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_TIMEOUT = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {
        "socket_timeout": REDIS_TIMEOUT_SECONDS,
        "socket_connect_timeout": 1,
        "socket_keepalive": True,
        "max_retries": 0,
        # The sweeper redelivers, so Redis need not track messages. When it does, each
        # acknowledgement that times out costs the worker one of its slots for good.
        "ack_emulation": False,
    }
    if REDIS_URL
    else {"polling_interval": 0.05}
)
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "experiments.tasks.sweep",
        "schedule": JOB_SWEEP_SECONDS,
        "options": {"expires": 600},
    },
}
