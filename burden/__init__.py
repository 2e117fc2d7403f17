"""Cost-of-illness studies, from YAML assumptions to an Excel workbook.

Only the names in `__all__` are public. Each is imported on first use, so that nothing waits for
another's libraries.
"""

import importlib
from typing import TYPE_CHECKING

from burden.version import __version__

_MODULES = {
    "CaptureRecapture": "api.capture",
    "Diff": "api.comparison",
    "Explanation": "api.explanation",
    "Incidence": "api.incidence",
    "InputError": "problems",
    "Investment": "api.investment",
    "Results": "api.cost",
    "Sensitivity": "api.uncertainty",
    "Study": "cost.study",
    "capture_recapture": "api.capture",
    "diff": "api.comparison",
    "estimate_incidence": "api.incidence",
    "explain": "api.explanation",
    "invest": "api.investment",
    "load": "api.cost",
    "run": "api.cost",
    "sensitivity": "api.uncertainty",
    "write": "api.output",
}

__all__ = [
    "CaptureRecapture",
    "Diff",
    "Explanation",
    "Incidence",
    "InputError",
    "Investment",
    "Results",
    "Sensitivity",
    "Study",
    "__version__",
    "capture_recapture",
    "diff",
    "estimate_incidence",
    "explain",
    "invest",
    "load",
    "run",
    "sensitivity",
    "write",
]

if TYPE_CHECKING:
    from burden.api.capture import CaptureRecapture, capture_recapture
    from burden.api.comparison import Diff, diff
    from burden.api.cost import Results, load, run
    from burden.api.explanation import Explanation, explain
    from burden.api.incidence import Incidence, estimate_incidence
    from burden.api.investment import Investment, invest
    from burden.api.output import write
    from burden.api.uncertainty import Sensitivity, sensitivity
    from burden.cost.study import Study
    from burden.problems import InputError
else:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module 'burden' has no attribute '{name}'")
        return getattr(importlib.import_module(f"burden.{_MODULES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
