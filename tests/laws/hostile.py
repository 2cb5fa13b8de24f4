"""What a call may do with hostile input: refuse it with `InputError`, or give sound figures."""

import traceback
from numbers import Real

import fccm_rs as fc

from .case import WORKINGS, From
from .figures import unsound


def fault_of(case, changes, *, must_refuse=False, may_overflow=False):
    """What is wrong with the call's response, or None."""
    try:
        figures = case.figures(**changes)
    except fc.InputError:
        return None
    except FileNotFoundError:  # as everywhere in Python, for a path with no file
        return None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{type(error).__name__} in {place.name}: {str(error)[:100]}"
    if must_refuse:
        return "it is accepted"
    if paths := set(unsound(figures, may_overflow=may_overflow)) - case.blanks.keys():
        return f"NaN or infinity in {sorted(paths)}"
    return None


def options_to_try(case):
    """Every argument that is not data; in a further mode, those that play another part there."""
    if case.parent is None:
        made = [name for name, value in case.given.items() if isinstance(value, From)]
        workings = [name for name in WORKINGS if name in case.parameters]
        return [
            name for name in {**case.others, **dict.fromkeys(made + workings)} if name != "self"
        ]
    inherited = case.parent.options
    return [
        name
        for name in case.others.keys() & case.options.keys()
        if name not in inherited or case.options[name] is not inherited[name]
    ]


def placings(case, name, value):
    """The changes that put a value in place of an option, and of each entry if it has several."""
    other = case.others.get(name)
    beside = getattr(other, "beside", {})
    yield {**beside, name: value}
    listed = getattr(other, "value", None)
    if isinstance(listed, list | tuple) and all(isinstance(one, Real | str) for one in listed):
        for place in range(len(listed)):
            yield {**beside, name: [*listed[:place], value, *listed[place + 1 :]]}
    if isinstance(listed, dict) and all(isinstance(one, Real) for one in listed.values()):
        yield {**beside, name: dict.fromkeys(listed, value)}
