import pytest

from accounts.names import free_slug, name_key, organisation_slug


@pytest.mark.parametrize(
    ("name", "addresses", "slug"),
    [
        ("Politechnika Łódzka", [], "politechnika-lodzka"),
        ("Großes Bølge-Labor", [], "grosses-bolge-labor"),
        ("NTIA/ITS", [], "ntia-its"),
        ("日本電信電話 (NTT)", [], "ntt"),
        ("Институт видео", ["a@gmail.com", "b@Video.example"], "video-example"),
        ("第2研究所", ["a@yahoo.co.jp"], "organisation-2"),
        ("???", [], "organisation"),
    ],
)
def test_every_name_gives_a_short_name(db, name, addresses, slug):
    assert organisation_slug(name, addresses) == slug


def test_a_number_keeps_a_long_short_name_unique_and_within_its_column():
    taken = {"a" * 50, "a" * 48 + "-2"}
    assert free_slug("A" * 200, taken=taken, otherwise="") == "a" * 48 + "-3"


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("Université de Nantes", "universite  de NANTES", True),
        ("Lab-B", "Lab B.", True),
        ("ＮＴＴ", "NTT", True),
        ("Lab 1", "Lab 2", False),
        ("Canal+", "Canal", False),
        ("東京 Lab", "大阪 Lab", False),
        ("ハス", "バス", False),
    ],
)
def test_names_differ_by_their_letters_not_their_spelling(one, other, same):
    assert (name_key(one) == name_key(other)) == same
