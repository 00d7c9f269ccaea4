"""Frames as plain data, in the form that `quakescreen pushover` reads."""

from dataclasses import asdict
from typing import Any

from fragility.messages import Message
from fragility.quantities import BadInput, one_of, whole
from fragility.structure.frame import (
    BASES,
    THESIS_BASIS,
    Bars,
    Frame,
    Infill,
    Links,
    ModellingChoices,
    Section,
    Storey,
)
from fragility.structure.materials import Strengths


def frame_as_dict(frame: Frame) -> dict[str, Any]:
    plain: dict[str, Any] = _as_lists(asdict(frame))
    strengths = plain.pop("strengths")
    return {**plain, **strengths, "basis": frame.basis.name}


def frame_from_dict(plain: object) -> Frame:
    return Frame(
        bays_x_m=tuple(_list(plain, "bays_x_m")),
        bays_y_m=tuple(_list(plain, "bays_y_m")),
        column=_section(_value(plain, "column")),
        beam_x=_section(_value(plain, "beam_x")),
        beam_y=_section(_value(plain, "beam_y")),
        storeys=tuple(_storey(storey) for storey in _list(plain, "storeys")),
        strengths=Strengths(*(_value(plain, key) for key in ("fc_mpa", "fy_mpa", "fm_mpa"))),
        basis=_basis(plain),
        concrete_walls=whole("concrete_walls", _optional(plain, "concrete_walls", 0), 0, 4),
        light_roof=_optional(plain, "light_roof", False),
        cross_beams=_optional(plain, "cross_beams", True),
    )


def _optional(plain: Any, key: str, default: object) -> Any:
    return plain.get(key, default)


def _basis(plain: Any) -> ModellingChoices:
    name = plain.get("basis", THESIS_BASIS.name)
    one_of("basis", name, tuple(BASES))
    return BASES[name]


def _as_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_lists(each) for key, each in value.items()}
    return [_as_lists(each) for each in value] if isinstance(value, tuple) else value


def _storey(plain: Any) -> Storey:
    return Storey(
        height_m=_value(plain, "height_m"),
        weight_kn=_value(plain, "weight_kn"),
        long_walls=tuple(_infill(wall) for wall in _list(plain, "long_walls")),
        cross_wall=_infill(_value(plain, "cross_wall")),
        cross_wall_lines=tuple(_list(plain, "cross_wall_lines")),
        column=None if plain.get("column") is None else _section(plain["column"]),
    )


def _infill(plain: Any) -> Infill | None:
    if plain is None:
        return None
    ratio, thickness_mm = _value(plain, "opening_ratio"), _value(plain, "thickness_mm")
    free_m, height_m = plain.get("free_height_m"), plain.get("height_m")
    return Infill(ratio, thickness_mm, free_m, height_m, plain.get("gap", False))


def _section(plain: Any) -> Section:
    return Section(
        depth_mm=_value(plain, "depth_mm"),
        width_mm=_value(plain, "width_mm"),
        top_bars=_bars(plain, "top_bars"),
        bottom_bars=_bars(plain, "bottom_bars"),
        side_bars=None if plain.get("side_bars") is None else _bars(plain, "side_bars"),
        links=Links() if plain.get("links") is None else Links(*_pair(plain, "links")),
        lap_share=plain.get("lap_share"),
    )


def _bars(plain: object, key: str) -> Bars:
    number, diameter_mm = _pair(plain, key)
    return Bars(whole("number of bars", number, 1, 20), diameter_mm)


def _pair(plain: object, key: str) -> list[Any]:
    if len(pair := _list(plain, key)) != 2:
        raise BadInput(Message("%(name)s must be a list of two numbers.", name=key))
    return pair


def _list(plain: object, key: str) -> list[Any]:
    if not isinstance(value := _value(plain, key), list):
        raise BadInput(Message("%(name)s must be a list.", name=key))
    return value


def _value(plain: object, key: str) -> Any:
    if not isinstance(plain, dict) or key not in plain:
        raise BadInput(Message("%(name)s is missing.", name=key))
    return plain[key]
