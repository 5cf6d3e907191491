"""The [[pairs]] of a data file, in and out. Their keys follow from the registry of models."""

import functools
import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.models import ENERGY, PairForm, pair_forms
from fpjax.chemistry.tuned.corrections import UNCERTAINTIES
from fpjax.chemistry.units import GAS_CONSTANT
from fpjax.core.errors import InputError
from fpjax.core.pairs import Pair, Term
from fpjax.files.datafile.schema import ComponentTable, Text, TomlTable, as_list, one_of

KELVIN_PER_UNIT = {"J/mol": 1 / GAS_CONSTANT, "cal/mol": 4.184 / GAS_CONSTANT, "K": 1.0}
KELVIN_PER_UNIT |= {f"k{unit}": 1000 * KELVIN_PER_UNIT[unit] for unit in ("J/mol", "cal/mol")}
ORDERS = ("12", "21")

Energy = Annotated[list[float], BeforeValidator(as_list), Field(min_length=1, max_length=4)]


class SimulatorTerm(TomlTable):
    """a + b/T + e ln T + f T, as process simulators give a pair's parameter."""

    a: float = 0.0
    b: float = 0.0
    e: float = 0.0
    f: float = 0.0


TermTable = Annotated[
    SimulatorTerm, BeforeValidator(lambda term: {"a": term} if isinstance(term, int | float) else term)
]


class PairTable(TomlTable):
    """The keys that the pairs of every model have."""

    model: str
    """The model that it is for."""
    components: Annotated[list[Text], Field(min_length=2, max_length=2)]
    """Two, under any of their names."""
    source: Text | None = None
    """Where the parameters are from."""

    unit: Annotated[str, one_of(KELVIN_PER_UNIT)] | None = None
    """Of the energies, and required with them."""
    reference_K: Annotated[float, Field(gt=100)] | None = None
    """With it, the polynomials are in max(reference_K − T, 0)."""
    e12: Energy | None = None
    e21: Energy | None = None
    """Energies: a number, or up to four coefficients of a polynomial in T, lowest power first."""
    uncertainty12: Annotated[float, Field(gt=0)] | None = None
    uncertainty21: Annotated[float, Field(gt=0)] | None = None
    """For `tuned`: the standard error left in ln γ of 1 dilute in 2, and of 2 in 1. It is 0.1 unless given."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        forms = pair_forms()
        form, stems = forms[self.model], sorted({"e", *(form.term for form in forms.values())})
        given = self.given(*(stem + order for stem in stems for order in ORDERS))
        if form.is_correction:
            self._check_correction(form, given)
        elif extra := self.given(*UNCERTAINTIES):
            raise ValueError(f"only {' and '.join(m for m in forms if forms[m].is_correction)} takes {extra[0]}")
        if given not in (["e12", "e21"], [form.term + order for order in ORDERS]):
            found = f"; found {' and '.join(given)}" if given else ""
            raise ValueError(f"{self.model} takes e12 and e21 with a unit, or {form.term}12 and {form.term}21{found}")
        if self.e12 is not None and self.unit is None:
            raise ValueError("unit is required with e12 and e21: J/mol, cal/mol or K")
        if self.e12 is None and (extra := self.given("unit", "reference_K")):
            raise ValueError(f"{extra[0]} goes with the energies e12 and e21; {form.term}12 has no dimension")
        for name in {name for form in forms.values() for name in form.fields}:
            if name in form.fields and not self.given(name):
                raise ValueError(f"{name} is required for {self.model}")
            if name not in form.fields and self.given(name):
                raise ValueError(f"only {' and '.join(m for m in forms if name in forms[m].fields)} takes {name}")
        return self

    def _check_correction(self, form: PairForm, given: list[str]) -> None:
        keys = [form.term + order for order in ORDERS]
        if given != keys or any(term.b or term.e or term.f for term in (getattr(self, key) for key in keys)):
            raise ValueError(f"{self.model} takes {' and '.join(keys)}, each as one number")


class DataFile(TomlTable):
    """A whole data file."""

    source: Text | None = None
    components: dict[Text, ComponentTable] = Field(default_factory=dict)
    pairs: list[PairTable] = Field(default_factory=list)


def data_file_schema() -> type[DataFile]:
    """With the terms and fields of each model that is registered."""
    return _schema(tuple((model, form.term, *form.fields) for model, form in pair_forms().items()))


@functools.cache
def _schema(models: tuple[tuple[str, ...], ...]) -> type[DataFile]:
    keys: dict[str, Any] = {"model": (Annotated[str, one_of([model for model, *_ in models])], ...)}
    for _, term, *fields in models:
        keys |= {term + order: (TermTable | None, None) for order in ORDERS} | dict.fromkeys(
            fields, (float | None, None)
        )
    pairs: Any = create_model("PairTable", __base__=PairTable, **keys)
    return create_model("DataFile", __base__=DataFile, pairs=(list[pairs], []))


def read_pair(catalog: Catalog, table: PairTable, source: str) -> Pair:
    """One `[[pairs]]` in the model's own terms, under the names that results show."""
    form = pair_forms()[table.model]
    first, second = (catalog.entry(name).component.name for name in table.components)
    if first == second:
        raise InputError(f"both components are {first}")
    if table.e12 and table.e21 and table.unit:
        scale = KELVIN_PER_UNIT[table.unit]
        forward, backward = (form.term_of_energy([scale * c for c in energy]) for energy in (table.e12, table.e21))
    else:
        forward, backward = (Term.of_simulator(**getattr(table, form.term + order).model_dump()) for order in ORDERS)
    fields, by_volume = {name: getattr(table, name) for name in form.fields}, form.by_volume and table.unit is not None
    fields |= {key: getattr(table, key) for key in table.given(*UNCERTAINTIES)}
    pair = Pair(table.model, (first, second), forward, backward, source, table.reference_K or 0.0, fields, by_volume)
    if form.same_sign and math.prod(pair.at(298.15)) < 0:
        raise InputError(f"the two constants of {table.model} must have the same sign, or it has a pole; use margules")
    return pair


def pair_table(pair: Pair) -> dict[str, Any]:
    """The keys of a `[[pairs]]` that reads back as `pair`."""
    form, terms = pair_forms()[pair.model], dict(zip(ORDERS, (pair.forward, pair.backward), strict=True))
    table: dict[str, Any] = {"model": pair.model, "components": pair.components, "source": pair.source, **pair.fields}
    if not _written_as_energies(pair, form):
        return table | {form.term + order: _simulator_term(term) for order, term in terms.items()}
    table |= {"unit": ENERGY, "reference_K": pair.reference_K or None}
    for order, term in terms.items():
        degree = max((k for k, c in enumerate(term.polynomial) if c), default=0)
        joules = (form.energy_sign * GAS_CONSTANT * c for c in term.polynomial[: degree + 1])
        table[f"e{order}"] = [float(f"{c:.12g}") for c in joules]
    return table


def _written_as_energies(pair: Pair, form: PairForm) -> bool:
    terms = (pair.forward, pair.backward)
    if form.by_volume:
        return pair.by_volume
    if pair.reference_K or any(term.polynomial[3] for term in terms):
        return True
    return form.fit.unit == ENERGY and not any(term.logarithm for term in terms)


def _simulator_term(term: Term) -> float | dict[str, float]:
    b, a, f, _ = term.polynomial
    return {"a": a, "b": b, "e": term.logarithm, "f": f} if b or f or term.logarithm else a
