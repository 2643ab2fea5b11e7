import gc
import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")

application = get_wsgi_application()
# What has been loaded stays, so the collector need not look through it again in the middle of a request.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
