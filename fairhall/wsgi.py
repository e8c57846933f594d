"""The application for a WSGI server of your own, as `fairhall.wsgi:application`."""

from django.core.wsgi import get_wsgi_application

from fairhall import django_project

django_project.activate()
application = get_wsgi_application()
