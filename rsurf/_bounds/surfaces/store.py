"""A family's coefficient set: read it, check it and evaluate it. docs/formats.md has the format."""

from __future__ import annotations

import os
import zlib
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rsurf._bounds.families import FAMILIES, Domain
from rsurf._core.cases import key_of
from rsurf._core.checkout import HOME
from rsurf._core.checks import error_law
from rsurf._core.design import Design
from rsurf._core.errors import InputError, StorageError
from rsurf._core.storage import read_bytes, read_json

from .archive import Archive
from .curve import INNER_SCORES, TO_KNOTS, Curve, normal_score
from .scale import Scale
from .scores import SCORES, chebyshev

MANIFEST, ARRAYS = "manifest.json", "surfaces.npz"
BOUNDS = ("i0", "i1")
SHIPPED = os.path.join(HOME, "coefficients")


def products(features: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """Evaluate `terms`, (factor, term) indices into the first axis of `features`, whose entry
    0 is 1.
    """
    values: np.ndarray = features.take(terms[0], axis=0)
    for factor in terms[1:]:
        values *= features.take(factor, axis=0)
    return values


class _Surface(NamedTuple):
    """Both bounds of one statistic, their terms side by side."""

    terms: np.ndarray  # (factor, term)
    coefficients: dict[int, tuple[np.ndarray, ...]]  # case -> each bound's (polynomial, term)
    to_knots: np.ndarray  # (polynomial, knot)


class CoefficientSet:
    """The surfaces of one family. Safe to share between threads."""

    def __init__(self, folder: str, family: str) -> None:
        self.folder, self.family = folder, FAMILIES[family]
        path = os.path.join(folder, MANIFEST)
        self.manifest = manifest = read_json(path, "coefficients")
        try:
            self.errors = error_law(manifest["plan"]["errors"])
            self.domain = Domain.from_json(manifest["domain"])
            self._features = [str(name) for name in manifest["basis"]["features"]]
            stored_family, checksum = manifest["family"], manifest["crc32"]
            self._stated_errors = {
                (variant, stat): float(figures["stated_error"])
                for variant, stats in manifest["validation"].items()
                for stat, figures in stats.items()
            }
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise StorageError(
                f"{path} is damaged: a field is missing or wrong ({error})"
            ) from error
        if stored_family != family:
            raise StorageError(
                f"{folder} holds {stored_family} surfaces, and this design needs {family} ones"
            )
        content = read_bytes(os.path.join(folder, ARRAYS))
        if checksum != checksum_of(content, manifest):
            raise StorageError(
                f"{os.path.join(folder, ARRAYS)} or its manifest is damaged: their checksum does "
                "not match. Reinstall rsurf, or refit a set of your own"
            )
        self._arrays = Archive(content)
        self._surfaces: dict[tuple[str, str], _Surface] = {}
        self._roots: dict[str, np.ndarray] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickled result names its coefficients instead of carrying them."""
        return open_set, (None if self.is_shipped else self.folder, self.family.name)

    @property
    def is_shipped(self) -> bool:
        return os.path.dirname(self.folder) == SHIPPED

    def _array(self, name: str) -> np.ndarray:
        try:
            return self._arrays[name]
        except KeyError:
            raise StorageError(
                f"{os.path.join(self.folder, ARRAYS)} is damaged: it lacks {name}"
            ) from None

    def excludes(self, stat: str, design: Design) -> str | None:
        """Say why these surfaces cannot answer, or return None."""
        if (self.family.variant_of(design), stat) not in self._stated_errors:
            return "they do not cover this case, these effects or these quantiles"
        return self.domain.excludes(design)

    def stated_error(self, stat: str, design: Design) -> float:
        """A bound on the surface's error, as a shift of the level's normal score."""
        return self._stated_errors[str(self.family.variant_of(design)), stat]

    def _feature_values(self, design: Design) -> np.ndarray:
        features = self.family.features(design)
        try:
            return np.array([1.0, *map(features.__getitem__, self._features)])
        except KeyError as error:
            raise StorageError(
                f"{self.folder} uses the unknown feature {error}: upgrade rsurf"
            ) from error

    def _surface(self, variant: str, stat: str) -> _Surface:
        if (variant, stat) not in self._surfaces:
            terms = [self._array(f"{variant}.{stat}.{bound}.terms") for bound in BOUNDS]
            low, high = (self._array(f"{variant}.{stat}.{bound}.coefficients") for bound in BOUNDS)
            self._surfaces[variant, stat] = _Surface(
                np.hstack(terms).astype(np.intp),
                dict(
                    zip(
                        self._array(f"{variant}.{stat}.cases").tolist(),
                        zip(low, high, strict=True),
                        strict=True,
                    )
                ),
                (TO_KNOTS @ chebyshev(INNER_SCORES, low.shape[1])).T.copy(),
            )
        return self._surfaces[variant, stat]

    def curve(self, stat: str, design: Design) -> Curve:
        terms, coefficients, to_knots = self._surface(str(self.family.variant_of(design)), stat)
        basis = self._feature_values(design).take(terms).prod(axis=0)
        low, high = coefficients[key_of(stat, design.case)[1]]
        polynomials = np.array([low.dot(basis[: low.shape[1]]), high.dot(basis[low.shape[1] :])])
        if design.k == 0:  # Without regressors the two bounds are one distribution.
            polynomials[:] = (polynomials[0] + polynomials[1]) / 2
        return Curve(Scale.of(stat, design), polynomials.dot(to_knots))

    def score_errors(self, stat: str, design: Design, level: np.ndarray) -> np.ndarray:
        """The regressions' standard errors of prediction, as (bound, *level.shape)."""
        variant = self.family.variant_of(design)
        row = self._array(f"{variant}.{stat}.cases").tolist().index(key_of(stat, design.case)[1])
        errors = []
        for bound in BOUNDS:
            name = f"{variant}.{stat}.{bound}"
            terms = self._array(f"{name}.terms")
            if name not in self._roots:
                basis = products(self._array(f"{variant}.features").astype(float), terms)
                factor = np.linalg.qr(
                    (basis * np.sqrt(self._array(f"{variant}.{stat}.weights"))).T, "r"
                )
                self._roots[name] = np.linalg.inv(factor)
            leverage = np.linalg.norm(
                products(self._feature_values(design), terms) @ self._roots[name]
            )
            errors.append(
                leverage
                * np.interp(normal_score(level), SCORES, self._array(f"{name}.scatter")[row])
            )
        return np.array(errors)


def checksum_of(content: bytes, manifest: dict[str, Any]) -> int:
    """Covers the arrays, and the parts of the manifest that say what they mean."""
    meaning = (
        manifest["basis"]["features"],
        manifest["plan"]["errors"],
        Domain.from_json(manifest["domain"]),
    )
    return zlib.crc32(repr([*meaning[:2], *meaning[2]]).encode(), zlib.crc32(content))


@lru_cache(maxsize=32)
def _open(folder: str, family: str, stamp: tuple[int, ...]) -> CoefficientSet:
    return CoefficientSet(folder, family)


def open_set(surfaces: str | os.PathLike[str] | None, family: str) -> CoefficientSet:
    """Open a family's shipped set, or the one in a user's folder, afresh if that has changed."""
    if surfaces is None:
        return _open(SHIPPED + os.sep + family, family, ())
    if not isinstance(surfaces, str | os.PathLike):
        raise InputError(f"surfaces must be a folder that `rsurf refit` wrote, not {surfaces!r}")
    top = os.path.abspath(os.path.expanduser(surfaces))
    folder = top if os.path.exists(os.path.join(top, MANIFEST)) else os.path.join(top, family)
    try:
        files = [os.stat(os.path.join(folder, name)) for name in (MANIFEST, ARRAYS)]
    except OSError as error:
        raise StorageError(
            f"{os.fspath(surfaces)} holds no fitted {family} surfaces ({error.filename} is "
            "missing): make them with `rsurf refit`, or leave out surfaces to use the shipped "
            "ones"
        ) from error
    return _open(
        folder,
        family,
        tuple(n for file in files for n in (file.st_mtime_ns, file.st_size, file.st_ino)),
    )
