"""Names that take their meaning from what stands beside them: other names, or the supplier's figures for a cut."""

from dataclasses import replace

import numpy as np

from fpjax.chemistry.cuts.pinned import pin_cut
from fpjax.chemistry.ingredient import Kind
from fpjax.chemistry.names.ambiguity import reading_beside
from fpjax.core.errors import InputError
from fpjax.core.notes.amounts import Amount
from fpjax.files.compositions.identity import Identity, Resolver
from fpjax.files.compositions.ingredients import Ingredients, Name


def with_neighbors(entries: Ingredients, resolver: Resolver, *, across_mixtures: bool = False) -> Ingredients:
    """The entries, in which an abbreviation such as EC carries the name in its mixture that settles it."""
    texts = [str(name) for name in entries.names]
    for number, name in enumerate(entries.names):
        if name.cas or not is_settled_by(name.text, texts, resolver):
            continue
        for other in (other for other, text in enumerate(texts) if reading_beside(name.text, [text])):
            beside = across_mixtures | entries.any(entries.name == other)[entries.mixture]
            entries = entries.renamed(
                np.flatnonzero(beside & (entries.name == number)), name._replace(beside=texts[other])
            )
    return entries


def is_settled_by(name: str, neighbors: list[str], resolver: Resolver) -> bool:
    return reading_beside(name, neighbors) is not None and not resolver.catalog.defines(name)


def identify(name: Name, resolver: Resolver) -> Identity:
    if name.beside and (reading := reading_beside(name.text, [name.beside])):
        found = resolver.look_up(reading[0])
        return Identity(found.ingredient, reading[1]) if found.ingredient else found
    if not name.figures:
        return resolver.identify(name)
    flash_C, is_limit, boiling_C = name.figures
    try:
        cut = pin_cut(str(name), name.cas, flash_C=flash_C, is_limit=is_limit, boiling_C=boiling_C)
    except InputError as error:
        return Identity(None, Amount.FIGURES_UNUSABLE(str(name), problem=str(error)))
    return Identity(replace(cut, kind=Kind.CUT))
