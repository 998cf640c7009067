"""What planning adds to other pages."""

from django import template

from experiments.services.planning.conformance import standing

register = template.Library()
register.simple_tag(standing, name="standing_of")
