"""The Descent's tuned numbers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DescentSettings:
    """Lengths are shares of the box's width. A promise is the gain that the slopes forecast."""

    rivals: int = 2  # starts that must beat the first; one alone may be luck

    # Steps
    first_step: float = 0.2
    reach: float = 0.5  # the longest step
    bent: float = 0.3  # both of those, in logarithmic coordinates, times this; 0 never bends
    unbend: float = 0.05  # it leaves those once few coordinates are this near to a wall
    growth: float = 2.0  # the most by which one flat step lengthens all directions
    constrained_growth: float = 3.0
    flattest: float = 100.0  # there is no growth while a free Newton step is longer than this
    penalty: float = 1.3  # on a violation, in its Lagrange multipliers
    margin: float = 1e-11  # steps aim this far inside a constraint, so as to end feasible
    last_margins: tuple[float, ...] = (0.1, 0.01, 1e-3, 0.0)  # shares of that, for a last batch
    band: float = 0.999  # the share of an equality's tolerance that is used
    loose_cell: float = 0.3  # integers with narrower levels are first treated as real
    loose_until: float = 0.3  # and are fixed once a step moves them less than this many levels

    # Differences
    first_spacing: float = 1e-8
    first_central: float = 1e-5  # wide enough to show the curvature along each axis
    wall_spacings: float = 100.0  # so many of those must fit between the point and a wall
    spacing: float = 1e-5  # of the last step, both measured by the curvature
    spacings: tuple[float, float] = (1e-14, 1e-6)  # the least and the most
    constrained_spacings: tuple[float, float] = (1e-9, 1e-7)
    central: float = 100.0  # central differences are this many times wider
    coarse: tuple[float, float] = (1e-4, 1e-2)  # for outputs that have only a few digits
    coarse_within: int = 6  # after more sound searches than this, coarseness is not the trouble

    # Line searches
    lengths: tuple[float, ...] = (0.1, 0.4, 1.0, 2.5)  # in steps; one batch
    shorter: tuple[float, ...] = (0.2, 0.04, 0.008, 0.0016)  # in the shortest tried
    longer: tuple[float, ...] = (3.0, 9.0, 27.0, 81.0)  # in the longest tried
    curved: float = 1.2  # losses that grow this much faster than the length call for shorter ones
    straight: float = 0.7  # a gain of this share of the promise says that the line goes on
    parabolic: float = 0.3  # a parabola that misses the gain by less is followed to its bottom
    futile: float = 1e-4  # a gain of less than this many promises is luck
    sound: tuple[float, float] = (0.4, 1.4)  # a short step's gain, in promises, if slopes are right
    doubts: tuple[int, int] = (3, 8)  # unsound searches in a row, before any sound one and after
    forgiven: int = 3  # failures for each sound search; with more it is baffled
    trusted: tuple[float, float] = (0.3, 0.7)  # gains, in promises, that spare the next search
    trusted_length: tuple[float, float] = (0.6, 1.6)  # lengths that do the same
    trusted_size: int = 20  # with more variables a line search costs less than a wasted gradient
    blunder: float = 1.0  # a loss of this many promises teaches nothing of the curvature

    # Ending
    precision: float = 2e-14  # of the objective's value
    rounding_step: float = 1e-13  # shorter steps follow the rounding of the variables
    shortest_step: float = 1e-10  # under constraints, once feasible
    window: int = 4  # steps whose gains are summed for the next two
    hopeless: float = 0.02  # of the lag to the record
    crawl: float = 1e-3  # of the penalty that is left
    retrace: float = 0.01  # this near to the best point, with nothing better promised, it ends
    cornered: float = 0.01  # of the violation; a step that removes less says that it will stay
    negligible: float = 1e-8  # a violation, as a distance

    # Discrete variables
    neighbours: int = 24  # the most that are evaluated once the real variables have converged
    neighbours_tried: int = 3  # the most of those that are descended from in vain
