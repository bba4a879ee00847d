"""The public surface as a set of one-line facts, so that two versions can be compared.

Run as a script, it prints the facts of whichever `pareto` is on the path.
"""

import dataclasses
import inspect
import typing

import click
import pydantic

import formulations
import pareto
from pareto.cli import main

REQUIRED = "is required"


def surface():
    facts = set(command_facts("pareto", main))
    for package in (pareto, formulations):
        for name in package.__all__:
            facts.update(name_facts(f"{package.__name__}.{name}", getattr(package, name)))
    return facts


def breaches(released, current):
    """What would break a caller: a fact that is gone, or a new demand of something that existed."""
    lost = {f"lost: {fact}" for fact in released - current if not fact.endswith(REQUIRED)}
    demands = (fact for fact in current - released if fact.endswith(REQUIRED))
    return sorted(
        lost | {f"new: {fact}" for fact in demands if f"{fact.split(':')[0]}: exists" in released}
    )


def command_facts(owner, command):
    yield f"{owner}: exists"
    context = click.Context(command, **main.context_settings)
    parameters = command.get_params(context)
    arguments = [each for each in parameters if isinstance(each, click.Argument)]
    for parameter in parameters:
        names = [*parameter.opts, *parameter.secondary_opts]
        if parameter in arguments:
            names = [f"argument {arguments.index(parameter)}"]
        for name in names:
            yield from (f"{owner}: {name} {fact}" for fact in _parameter_facts(parameter))
        for other in parameter.opts[1:]:
            yield f"{owner}: {other} stands for {parameter.opts[0]}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from command_facts(f"{owner} {name}", subcommand)


def _parameter_facts(parameter):
    info = parameter.to_info_dict()
    yield (
        "is a switch" if info.get("is_flag") else f"takes {info['nargs']} of {parameter.type.name}"
    )
    yield from (f"may be {choice}" for choice in info["type"].get("choices", ()))
    if parameter.multiple:
        yield "may be repeated"
    yield REQUIRED if parameter.required else f"defaults to {info['default']!r}"


def name_facts(owner, thing):
    if not inspect.isclass(thing):
        yield from _function_facts(owner, thing)
    elif issubclass(thing, BaseException):
        yield from (f"{owner}: is caught as {base.__name__}" for base in thing.__mro__[:-1])
    elif issubclass(thing, pydantic.BaseModel):
        yield from _record_facts(owner, thing)
    else:
        yield from (f"{owner}: has {field.name}" for field in dataclasses.fields(thing))
        for name, method in inspect.getmembers(thing, inspect.isfunction):
            if not name.startswith("_"):
                yield from _function_facts(f"{owner}.{name}", method)


def _function_facts(owner, function):
    yield f"{owner}: exists"
    signature = inspect.signature(function)
    for place, (name, parameter) in enumerate(signature.parameters.items()):
        kind = parameter.kind
        where = "" if kind in (kind.KEYWORD_ONLY, kind.VAR_KEYWORD) else f" at {place}"
        yield f"{owner}: {name} is {kind.description}{where}"
        if parameter.default is not parameter.empty:
            yield f"{owner}: {name} defaults to {parameter.default!r}"
        elif kind not in (kind.VAR_POSITIONAL, kind.VAR_KEYWORD):
            yield f"{owner}: {name} {REQUIRED}"
    if dataclasses.is_dataclass(signature.return_annotation):
        yield from name_facts(f"{owner}()", signature.return_annotation)


def _record_facts(owner, record):
    """Nested records go by the field that holds them, since their class names are not public."""
    yield f"{owner}: exists"
    for name, field in record.model_fields.items():
        yield f"{owner}: has {name}"
        for alias in getattr(field.validation_alias, "choices", ()):
            yield f"{owner}: {name} is read from {alias}"
        if field.is_required():
            yield f"{owner}: {name} {REQUIRED}"
        else:
            default = field.get_default(call_default_factory=True)
            shown = (
                _tag(type(default)) if isinstance(default, pydantic.BaseModel) else repr(default)
            )
            yield f"{owner}: {name} defaults to {shown}"
        for leaf in _leaves(field.annotation):
            if not inspect.isclass(leaf):
                yield f"{owner}: {name} may be {leaf!r}"
            elif issubclass(leaf, pydantic.BaseModel):
                yield from _record_facts(f"{owner}.{name}{_tag(leaf)}", leaf)
            else:
                yield f"{owner}: {name} takes {leaf.__name__}"


def _tag(record):
    """What tells the energy models apart."""
    field = record.model_fields.get("model")
    return f"[{typing.get_args(field.annotation)[0]}]" if field else ""


def _leaves(annotation):
    parts = [part for part in typing.get_args(annotation) if part is not ...]
    if typing.get_origin(annotation) is typing.Annotated:
        parts = parts[:1]
    return [leaf for part in parts for leaf in _leaves(part)] if parts else [annotation]


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
