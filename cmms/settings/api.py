"""The REST API, its schema, and webhooks."""

from ipaddress import ip_network

from django.core.exceptions import ImproperlyConfigured

from cmms.settings.site import env

try:
    WEBHOOK_NETWORKS = [ip_network(text.strip()) for text in env.list("CMMS_WEBHOOK_NETWORKS", default=[])]
except ValueError as _error:
    raise ImproperlyConfigured(f"CMMS_WEBHOOK_NETWORKS takes networks such as 10.1.0.0/16: {_error}.") from None

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "cmms.core.api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["cmms.core.api.authentication.RolePermission"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["cmms.core.api.parsers.BoundedJSONParser"],
    "DEFAULT_METADATA_CLASS": None,  # The schema describes the routes, and OPTIONS fails on some of them.
    "DEFAULT_PAGINATION_CLASS": "cmms.core.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "cmms.core.api.schema.Schema",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "cmms.core.api.negotiation.Negotiation",
    "EXCEPTION_HANDLER": "cmms.core.api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Proactive CMMS",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Records refer to each other, and lists are filtered, by code.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Without the usual hook, choices stay inline: many fields share a name, such as kind, but not its values.
    "POSTPROCESSING_HOOKS": ["cmms.core.api.schema.add_refusals"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "deepLinking": True},
}
