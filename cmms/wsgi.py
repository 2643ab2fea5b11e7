import gc
import os
from functools import partial

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from cmms import garbage
from cmms.stack_room import with_room

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")
garbage.collect_rarely()

application = partial(with_room, get_wsgi_application())

from cmms.core import site  # noqa: E402  It needs the models.

site.forget()
# Load the URLs and freeze what is loaded, so that the garbage collector does not rescan it during a request.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
