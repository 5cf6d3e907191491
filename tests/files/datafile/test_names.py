import pytest

from fpjax.chemistry.catalog import Catalog
from fpjax.files.datafile.reader import add_overrides


def test_a_salt_in_a_data_file_keeps_its_molar_mass():
    catalog = Catalog()
    add_overrides(catalog, {"potassium acetate": {"volatile": False}})
    assert catalog.get("potassium acetate").molar_mass == pytest.approx(98.14, abs=0.01)


def test_a_cas_number_picks_the_stereoisomer():
    catalog = Catalog()
    add_overrides(catalog, {"Decalin": {"cas": "493-01-6"}})
    assert catalog.get("Decalin").name == "cis-decalin"
