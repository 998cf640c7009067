"""The REST API and its schema."""

from vqeg_portal.settings.security import TRUSTED_PROXIES

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    # OPTIONS would describe an answer's fields as the request's. The schema is the description.
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_PAGINATION_CLASS": "experiments.common.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "experiments.common.api.schema.Schema",
    "EXCEPTION_HANDLER": "experiments.common.api.errors.handle",
    "NUM_PROXIES": TRUSTED_PROXIES,
    "URL_FORMAT_OVERRIDE": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "vqeg-portal",
    "DESCRIPTION": "Multi-lab subjective video quality tests: uploads, reviews and datasets.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Both fields are called `decision`.
    "ENUM_NAME_OVERRIDES": {
        "DecisionEnum": "experiments.models.Verdict",
        "RuleDecisionEnum": "experiments.workflow.services.rule_requests.DECISIONS",
    },
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}
