"""What a table of levels says of its curve, its ends and its numbering."""

from .._roots.results import zero_label
from .request import MHZ, Request
from .spectrum import Spectrum

_MOST_LISTED = 6


def _curve(request: Request, found: Spectrum) -> list[str]:
    anchor, motion = found.curve.anchor, found.motion
    lines = []
    if request.method == "first_order":
        lines.append(f"The curve is that of {request.state} in first-order perturbation theory.")
        if not anchor and request.at not in (None, request.walls[1]):
            lines.append("There is only one such curve, so --at changes nothing.")
    elif anchor:
        met = [x for x in found.curve.passages if motion.inner.x < x.R < motion.outer.x]
        jumps = [x for x in met if x.diabatic]
        how = "adiabatically" + " except where said below" * bool(jumps)
        lines.append(f"The curve is {anchor.label} at R = {float(anchor.R):g}, followed {how}.")
        doubtful = [x for x in met if 0.1 < x.probability <= 0.5]
        for way, passages in (("Diabatically", jumps), ("Adiabatically", doubtful)):
            listed = [
                f"{x.R:.1f} ({x.gap * MHZ:.3g} MHz, {x.probability:.2f})"
                for x in passages[::-1][:_MOST_LISTED]
            ]
            if listed:
                more = len(passages) - len(listed)
                lines.append(
                    f"{way} through crossings at R (gap, chance of keeping the character) = "
                    f"{', '.join(listed)}{f' and {more} more' * bool(more)}."
                )
        if any(0.1 < x.probability < 0.9 for x in met):
            lines.append("Levels that reach a crossing with a middling chance also decay there.")
    if anchor and len(anchor.others) > 1:
        listed = [f"{i} ({label})" for i, label in enumerate(anchor.others)]
        lines.append(f"The lowest curves that fit this name, for --curve: {', '.join(listed)}.")
    return lines


def _ends(request: Request, found: Spectrum) -> list[str]:
    ends = found.motion.inner, found.motion.outer
    inner, outer = (
        f"{'an absorbing end' if x.absorbs else 'a wall'} at R = {x.x:.6g}" for x in ends
    )
    lines = [f"Binding is from {zero_label(request.settings)}, between {inner} and {outer}."]
    if any(wall and float(wall) != x.x for wall, x in zip(request.given_walls, ends, strict=True)):
        lines.append("A wall stands where the curve leaves the window of nu.")
    if any(x.absorbs for x in ends):
        lines.append("Widths and lifetimes are for loss through an absorbing end alone.")
    return lines


def notes(request: Request, found: Spectrum) -> list[str]:
    lines = [*_curve(request, found), *_ends(request, found)]
    if found.reason:
        return [f"No levels: {found.reason}.", *lines]
    counted = "the levels of all wells together" if found.one_ladder else "within each well"
    lines.append(f"A well is named by its R, and v counts {counted}.")
    energies = found.solution.energies.real
    if found.landscape.deep and all(x.well and energies[x.state] < x.well.top for x in found.found):
        lines.append("Levels above the barriers between the wells are not listed.")
    if any(x.v is None for x in found.found):
        lines.append("A row without v is a state of the box, not of the molecule.")
    return [*lines, "Errors are estimated, not proved."]
