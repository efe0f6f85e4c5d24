"""Every released name still imports and takes the same arguments."""

import dataclasses
from importlib import import_module

import pytest
from fields import method_fields, other_fields
from releases import pinned
from surface import commands, parameters


def for_each(kind):
    entries = pinned(kind)
    return pytest.mark.parametrize(("release", "name", "old"), entries.values(), ids=entries)


def accepts_old_calls(old, new):
    """The same order, no default lost, and a default for whatever was added."""

    def positional(words):
        stars = [at for at, word in enumerate(words) if word.startswith("*")]
        return [word.rstrip("=") for word in words[: min(stars, default=len(words))]]

    kept = all(word in new or f"{word}=" in new for word in old if word != "*")
    added = [word for word in new if word not in old and not word.startswith("*")]
    in_order = positional(new)[: len(positional(old))] == positional(old)
    return kept and in_order and all(word.endswith("=") for word in added)


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ("a b= * c=", True),
        ("a= b= d= * c= e=", True),
        ("a b * c=", False),
        ("a d= b= * c=", False),
        ("a b= * c= d", False),
        ("a * b= c=", False),
        ("a b= *", False),
    ],
)
def test_the_rule_for_signatures(new, accepted):
    assert accepts_old_calls(["a", "b=", "*", "c="], new.split()) == accepted


@for_each("callables")
def test_a_function_or_class(release, name, old):
    module, attribute = name.split(":")
    thing = getattr(import_module(module), attribute)
    fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    for member, words in old.items():
        if member not in fields:
            found = getattr(thing, member) if member else thing
            assert words is None or accepts_old_calls(words, parameters(found)), member


@for_each("constants")
def test_constants(release, name, old):
    assert [constant for constant in old if not hasattr(import_module(name), constant)] == []


@for_each("commands")
def test_commands_and_flags(release, name, old):
    new = commands()[name]
    assert [word for word in new if word[0] != "-"] == [word for word in old if word[0] != "-"]
    for flag, (count, choices) in old.items():
        assert new[flag][0] == count and set(choices) <= set(new[flag][1]), flag


@for_each("fields")
def test_output_fields_are_only_added_at_the_end(release, name, old):
    new = method_fields(name, release / "new" / f"{name}.csv") if name else other_fields()
    assert {verb: new[verb][: len(fields)] for verb, fields in old.items()} == old
