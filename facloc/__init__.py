"""Where to build plants, how big, and which places each should supply.

>>> import facloc
>>> result = facloc.solve(facloc.load_case(), facloc.Scenario(capture=0.2))

The names below are the public interface. Everything in the subpackages may change.
"""

from facloc import garbage

with garbage.no_collection():
    from facloc.case.case import Case
    from facloc.case.read import load_case
    from facloc.errors import InputError
    from facloc.model.result import Result
    from facloc.model.scenario import Scenario
    from facloc.solvers.solve import solve

__all__ = ["Case", "InputError", "Result", "Scenario", "load_case", "solve"]
