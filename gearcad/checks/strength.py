"""Findings about a stage's ratings."""

from collections.abc import Iterator, Sequence

from gearcad.checks.capacity import StageRating
from gearcad.spec.design import Design
from gearcad.spec.findings import Finding, info, warning
from gearcad.spec.load import RatingSpec
from gearcad.train.stage import Stage

_METHODS_BY_KEY = {
    **{key: {"iso6336"} for key in ("quality", "viscosity", "flank_roughness", "root_roughness")},
    **{key: {"vdi2736"} for key in ("heat_resistance", "temperature", "duty_cycle")},
    "life": {"iso6336", "vdi2736"},
}


def unused_options(design: Design, stages: Sequence[StageRating]) -> Iterator[Finding]:
    """Report the keys that belong to a method by which no gear is rated."""
    used = {rating.method for stage in stages for mesh in stage.meshes.values() for rating in mesh}
    for table, stated in (("rating", design.rating), ("load", design.load)):
        for key in sorted(stated.model_fields_set & set(_METHODS_BY_KEY)) if stated and used else ():
            if not used & _METHODS_BY_KEY[key]:
                methods = " or ".join(sorted(_METHODS_BY_KEY[key]))
                yield warning("no-effect", f"{table}.{key} has no effect, as no gear is rated by {methods}. Remove it.")


def strength_findings(
    stage: Stage, ratings: StageRating, options: RatingSpec, housed_output: bool
) -> Iterator[Finding]:
    notes: dict[Finding, None] = {}
    for mesh in (mesh for mesh in stage.graph.meshes if mesh.name in ratings.meshes):
        for gear, rating in zip(mesh.gears, ratings.meshes[mesh.name], strict=True):
            found, stuff = (rating.pitting_safety, rating.bending_safety), stage.material(gear.name)
            for kind, safety, least in zip(("pitting", "bending"), found, rating.least_safeties, strict=True):
                if safety < least:
                    yield warning(
                        f"{kind}-safety",
                        f"{mesh.name}: the {kind} safety factor of {gear.name} is {safety:.2f}, under {least:g}. "
                        "Use a wider face, a larger module, a stronger material or less torque.",
                        float(safety - least),
                    )
            if (heat := rating.factors.get("root_temperature", 0)) > stuff.max_temperature:
                message = (
                    f"{gear.name}: its teeth reach {heat:.0f} °C, and {stuff.name} softens at "
                    f"{stuff.max_temperature:g} °C. Use less speed or torque, a lower duty_cycle, or grease "
                    "with its lower friction."
                )
                notes[warning("temperature", message, round(float(stuff.max_temperature - heat), 3))] = None
            for reason in (reason for reason, applies in rating.outside.items() if applies):
                message = f"{gear.name}: {reason}, so its rating by {rating.method} is extrapolated."
                notes[info("outside-method", message)] = None
            if stuff.estimate:
                message = f"The strength of {stuff.name} is an estimate. Test a sample before you rely on it."
                notes[info("rating-estimate", message)] = None
    yield from notes

    for link, section in ratings.shafts.items():
        if section.safety < options.min_shaft_safety:
            yield warning(
                "shaft-safety",
                f"The {'pin' if stage.graph.links[link].orbits else 'shaft'} of {link}, {section.diameter:.3g} mm "
                f"thick, has a safety factor of {section.safety:.2f}, under {options.min_shaft_safety:g}. "
                f"Use {_thicker(stage, link, housed_output)}, a stronger material or less torque.",
                float(section.safety - options.min_shaft_safety),
            )


def _thicker(stage: Stage, link: str, housed_output: bool) -> str:
    if housed_output and link == stage.drive.output:
        return "a larger housing.output_bearing or shaft_diameter"
    if stage.graph.couplings:
        return f"a larger {'cranks.diameter' if stage.graph.links[link].orbits else 'disc'}, a narrower face"
    return "a larger bore (a larger gear, where its own body is the shaft), a narrower face"
