"""Compiling the solver, or loading it from disk, before any solve's clock starts.

The solver is compiled in parts, by running each on a toy problem. A plain problem such as Mexico needs only the two
`FIRST` parts. numba compiles on one core, so this process takes one part, and other processes leave the rest on
disk. Whatever they could not do is then compiled here.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from facloc import compiling
from facloc.garbage import no_collection
from facloc.model.arcs import ArcList
from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.model.travel import near_pairs
from facloc.solvers.abilities import LINEAR_FLOWS, can_be_annealed, features
from facloc.solvers.aims import weighting
from facloc.solvers.annealing.anneal import search
from facloc.solvers.annealing.assignments import moves as delivery_moves
from facloc.solvers.annealing.chain import ENDLESS, Mix
from facloc.solvers.annealing.chance import new_dice
from facloc.solvers.annealing.guide import Guide
from facloc.solvers.annealing.sizes import moves as size_moves
from facloc.solvers.annealing.sizes.chain import SizeChain
from facloc.solvers.annealing.sizes.search_arrays import SizeArrays
from facloc.solvers.annealing.swaps import moves as swap_moves
from facloc.solvers.annealing.swaps.chain import SwapArrays, SwapChain
from facloc.solvers.bounds import volume
from facloc.solvers.bounds.relaxation import Relaxation
from facloc.solvers.classical import figure_one
from facloc.solvers.classical.paper import paper
from facloc.solvers.cores import be_nice, usable_cores
from facloc.solvers.flows import resizing, two_cheapest
from facloc.solvers.flows.scaled import ScaledProblem
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.preparing import nearest
from facloc.solvers.preparing.shortlist import fits_whole, list_all
from facloc.solvers.products import switching
from facloc.solvers.progress import Progress

NOTICE = "Compiling the solver for this machine. This happens once, and takes ten or twenty seconds."
SECONDS_BEFORE_NOTICE = 2  # loading from disk takes less
NICENESS_BESIDE_PAGES = 10


@dataclass(frozen=True, eq=False)
class Part:
    """Some kernels, and a function that calls each of them."""

    use: Callable[[], None]
    kernels: tuple[Any, ...]
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def is_loaded(self) -> bool:
        """Whether this process can call all of its kernels."""
        return all(kernel.signatures for kernel in self.kernels)

    @property
    def is_compiled(self) -> bool:
        """Whether all of its kernels have machine code, here or on disk."""
        return all(map(compiling.is_compiled, self.kernels))


def _toy() -> Problem:
    """Its capacities bind. The last site is closed, as one that is left off a shortlist would be."""
    arcs = ArcList.from_tables(np.array([[1.0, 2, 3], [9, 9, 4], [1, 1, 1]]))
    return replace(
        Problem.plain(np.full(3, 2.0), np.array([3.0, 4, 4]), np.ones(3), arcs), most=np.array([[1], [1], [0]])
    )


def _use_swaps_and_bound() -> None:
    shortlist = list_all(_toy())
    chain = SwapChain(SwapArrays(shortlist), 0, 0)
    chain.go_to(shortlist.problem.most)
    chain.hold(1.0, Mix(0.5), 1, ENDLESS, Progress())
    Relaxation(_toy(), shortlist).tighten(1)


def _use_plant_moves() -> None:
    shortlist = list_all(_toy())
    prices = Relaxation(_toy(), shortlist, np.ones(3)).listed_prices()  # not climbed, which is the other part
    chain = SizeChain(SizeArrays(shortlist, Guide(prices, [shortlist.problem.most], 2)), 0, 0)
    chain.hold(1.0, Mix(0.5), 1, ENDLESS, Progress())


def _use_other_rules() -> None:
    near_pairs.near_pairs(np.zeros((2, 3)), np.zeros((2, 3)), np.ones(2))
    plan = SwapArrays(list_all(_toy())).new_plan()
    two_cheapest.price_every_swap(plan, np.ones(2, np.bool_), np.empty((3, 3)))
    progress = Progress(threads=1)
    search(Incumbent(replace(_toy(), single_source=True), progress), Scenario(chains=1, moves=1), progress)


def _use_set_cover() -> None:
    weighting.search(weighting.Covering.of(np.ones((1, 1), np.bool_), new_dice(0, 0)), 1, 1)


def _use_products() -> None:
    scaled = ScaledProblem(_toy(), list_all(_toy()).arcs)
    switching.switch(scaled.solved(_toy().most), True, np.full(1, -1), np.zeros(1), np.full(1, -1), 0.0)


def _use_paper() -> None:
    for problem in (_toy(), replace(_toy(), capacity=2 * _toy().capacity)):
        paper(problem, Scenario(cooling=0.5), Progress(threads=1))


PLANT_MOVES = Part(_use_plant_moves, (resizing.refill, size_moves.go_to, size_moves.try_moves))
SWAPS_AND_BOUND = Part(_use_swaps_and_bound, (swap_moves.go_to, swap_moves.try_moves, nearest.insert, volume.climb))
OTHER_RULES = Part(
    _use_other_rules,
    (
        near_pairs.collect,
        volume.value_at,
        volume.bound_at,
        two_cheapest.price_every_swap,
        delivery_moves.load,
        delivery_moves.cool,
    ),
)
SET_COVER = Part(_use_set_cover, (weighting.search,))
PRODUCTS = Part(_use_products, (switching.switch,))
PAPER = Part(_use_paper, (figure_one.repeat_moves, figure_one.repeat_uncapacitated_moves))
FIRST = (PLANT_MOVES, SWAPS_AND_BOUND)
LATER = (OTHER_RULES, SET_COVER, PRODUCTS, PAPER)
PARTS = (*FIRST, *LATER)


def warm_up(tell: Callable[[str], object] = lambda _: None, also: Sequence[Part] = ()) -> None:
    """Get the first parts ready, and then these. If they must be compiled, `tell` is given the notice."""
    if all(part.is_loaded for part in (*FIRST, *also)):
        return
    notice = threading.Timer(SECONDS_BEFORE_NOTICE, tell, [NOTICE])
    notice.start()
    try:
        _get_ready(FIRST, here=PLANT_MOVES)  # the longest, since another process would first have to start
        _get_ready(also, here=None)
    finally:
        notice.cancel()


def warm_up_beside_pages() -> None:
    """Start on the first parts, for a process that has pages to draw too. So it takes the shorter part itself.

    That one also yields its core to a browser on the same machine, since the first plan waits for the longer one.
    """
    threading.Thread(target=_get_ready, args=(FIRST, SWAPS_AND_BOUND, NICENESS_BESIDE_PAGES), daemon=True).start()


def parts_for(problem: Problem, scenario: Scenario) -> list[Part]:
    """The later parts that a solve may need."""
    if scenario.method == "paper":
        return [OTHER_RULES, PAPER]
    for_aim = [] if scenario.aim == "cost" else [SET_COVER]
    for_products = [] if can_be_annealed(problem) else [PRODUCTS]
    if for_aim or for_products:
        return [OTHER_RULES, *for_aim, *for_products]
    is_plain = LINEAR_FLOWS.issuperset(features(problem)) and fits_whole(problem) and problem.most.any(axis=1).all()
    return [] if is_plain else [OTHER_RULES]


def is_ready() -> bool:
    """Whether a plain problem can be solved without compiling."""
    return all(part.is_loaded for part in FIRST)


def share_compiled() -> float:
    """The share of the first parts' kernels that have machine code."""
    return float(np.mean([compiling.is_compiled(kernel) for part in FIRST for kernel in part.kernels]))


def _get_ready(parts: Sequence[Part], here: Part | None, niceness: int = 0) -> None:
    """Load these parts. One may be compiled `here`, while the others that must be are compiled elsewhere."""
    with ExitStack() as held:
        for part in parts:
            held.enter_context(part.lock)
        missing = [part for part in parts if not part.is_loaded]
        processes = {part: _compiler_for(part) for part in missing if part is not here}
        if niceness and any(processes.values()):  # only now, or those processes would inherit it
            be_nice(niceness)
        if here in missing:
            _use(here)
        for part, process in processes.items():
            if process is not None:
                process.wait()
            _use(part)


def _use(part: Part) -> None:
    with no_collection():
        compiling.with_room_to_recurse(part.use)


def _compiler_for(part: Part) -> subprocess.Popen[bytes] | None:
    """A process that compiles a part with this very copy of facloc. None if there is no need, no core or no way."""
    missing = [kernel for kernel in part.kernels if not compiling.is_compiled(kernel)]
    if usable_cores() == 1 or not any(map(compiling.can_be_kept, missing)):
        return None
    program = f"from {__name__} import compile_part; compile_part({PARTS.index(part)})"
    if part in LATER and hasattr(os, "nice"):
        program = f"import os; os.nice(15); {program}"  # the first plan goes first
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(Path(compiling.__file__).parents[1]), *sys.path]),
        "NUMBA_CACHE_DIR": str(compiling.CACHE_FOLDER),
    }
    quiet = subprocess.DEVNULL
    try:
        return subprocess.Popen([sys.executable, "-P", "-c", program], env=environment, stdout=quiet, stderr=quiet)
    except OSError:
        return None


def compile_part(number: int) -> None:
    """The whole work of such a process. It ends without tidying up, since another waits for it."""
    _use(PARTS[number])
    os._exit(0)
