"""Labels for methods, rules and estimators, for those who do not know their short names."""

from screening.methods import METHODS
from screening.rules import RULES
from screening.scores import ESTIMATORS

_TASKS = {
    "acr": "rate each clip on its own",
    "acr-hr": "rate each clip on its own, with hidden references",
    "dcr": "rate the impairment against the reference",
    "ccr": "say how much better or worse than the reference",
    "samviq": "mark several versions from 0 to 100",
    "dscqs": "mark the clip and its reference from 0 to 100",
    "2afc": "choose the better of two clips",
}
METHOD_CHOICES = {
    name: f"{method.title}: {_TASKS[name]}" if name in _TASKS else method.title
    for name, method in METHODS.items()
}
# By the name of the plan's field.
PLAN_CHOICES = {
    "methods": {name: method.title for name, method in METHODS.items()},
    "rule": {name: f"{rule.title} ({name})" for name, rule in RULES.items()},
    "estimator": {name: estimator.title for name, estimator in ESTIMATORS.items()},
}
