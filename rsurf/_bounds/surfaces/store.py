"""A family's coefficient set: read it, check it and evaluate it. docs/formats.md has the format."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from rsurf._bounds.families import FAMILIES, Domain
from rsurf._core.cases import key_of
from rsurf._core.checkout import HOME
from rsurf._core.checks import error_law
from rsurf._core.choices import FilePath, Folder
from rsurf._core.design import Design
from rsurf._core.errors import InputError, StorageError
from rsurf._core.storage import JSONObject, read_bytes, read_json

from .archive import Archive
from .curve import INNER_SCORES, TO_KNOTS, Curve, normal_score
from .scale import Scale
from .scores import SCORES, chebyshev

if TYPE_CHECKING:
    from .by_size import CurvesBySize

MANIFEST = "manifest.json"
ARRAYS = "surfaces.npz"
# A new manifest waits under this name until its arrays are in place.
NEXT_MANIFEST = "manifest.next.json"
BOUNDS = ("i0", "i1")
SHIPPED = os.path.join(HOME, "coefficients")


def products(features: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """Multiply out each term's features.

    `terms` is (factor, term), and indexes the first axis of `features`, whose entry 0 is 1.
    """
    values: np.ndarray = features.take(terms[0], axis=0)
    for factor in terms[1:]:
        values *= features.take(factor, axis=0)
    return values


class _Surface(NamedTuple):
    """Both bounds of one statistic, laid out for a fast look-up."""

    terms: np.ndarray  # (factor, term): those of I(0), and then those of I(1)
    i0_term_count: int
    i0_coefficients: dict[int, np.ndarray]  # by case: (polynomial, term)
    i1_coefficients: dict[int, np.ndarray]
    to_knots: np.ndarray  # (polynomial, knot)


def chunk_format_of(manifest: JSONObject) -> int:
    """The latest format that draws all the chunks behind a set as they were drawn."""
    return int(manifest.get("chunk_format", 1))


def outdated_notice(folder: str, stored_plan: str = MANIFEST) -> str:
    """What to tell the owner of a family's folder. `stored_plan` names a file that it has."""
    return (
        f"{folder} has panels of over 65 units as release 0.1 drew them, which makes the bounds "
        "of F and Fx too high where there are many regressors. To draw them anew, run: "
        f'rsurf refit --plan "{os.path.join(folder, stored_plan)}" --out NEW_FOLDER'
    )


class CoefficientSet:
    """The surfaces of one family. Safe to share between threads."""

    def __init__(self, folder: str, family: str) -> None:
        self.folder = folder
        self.family = FAMILIES[family]

        manifest_path = find_manifest(folder)
        self.manifest = read_json(manifest_path, "coefficients")
        try:
            self.errors = error_law(self.manifest["plan"]["errors"])
            self.domain = Domain.from_json(self.manifest["domain"])
            self._feature_names = [str(name) for name in self.manifest["basis"]["features"]]
            stored_family = self.manifest["family"]
            stored_checksum = self.manifest["crc32"]
            self.chunk_format = chunk_format_of(self.manifest)
            self._stated_errors = _read_stated_errors(self.manifest)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise StorageError(
                f"{manifest_path} is damaged: a field is missing or wrong ({error})"
            ) from error

        if stored_family != family:
            raise StorageError(
                f"{folder} holds {stored_family} surfaces, and this design needs {family} ones"
            )

        self._arrays_path = os.path.join(folder, ARRAYS)
        content = read_bytes(self._arrays_path)
        if checksum_of(content, self.manifest) != stored_checksum:
            raise StorageError(
                f"{self._arrays_path} or its manifest is damaged: their checksum does not match. "
                "Reinstall rsurf, or refit a set of your own"
            )
        self._arrays = Archive(content)

        # Both fill on first use. Threads that race store equal values, so neither needs a lock.
        self._surfaces: dict[tuple[str | None, str], _Surface] = {}
        self._covariance_roots: dict[tuple[str | None, str, str], np.ndarray] = {}

    def __reduce__(self) -> tuple[Callable[[Folder, str], CoefficientSet], tuple[Folder, str]]:
        """A pickled result names its coefficients instead of carrying them."""
        surfaces = None if self.is_shipped else self.folder
        return open_set, (surfaces, self.family.name)

    @property
    def is_shipped(self) -> bool:
        return os.path.dirname(self.folder) == SHIPPED

    def excludes(self, stat: str, design: Design) -> str | None:
        """Say why these surfaces cannot answer, or return None."""
        if (self.family.variant_of(design), stat) not in self._stated_errors:
            if design.has_terms:
                return "they do not cover this case with these breaks, Fourier terms or seasons"
            return "they do not cover this case, these effects or these quantiles"
        return self.domain.excludes(design)

    def stated_error(self, stat: str, design: Design) -> float:
        """A bound on the surface's error, as a shift of the level's normal score."""
        return self._stated_errors[self.family.variant_of(design), stat]

    def curve(self, stat: str, design: Design) -> Curve:
        """Evaluate both bounds' surfaces at a design that they cover."""
        surface = self._surface(self.family.variant_of(design), stat)
        _, case = key_of(stat, design.case)

        # For a single design, this is a faster `products`.
        features = np.array(self._features(design), dtype=float)
        basis = np.multiply.reduce(features.take(surface.terms))
        i0 = surface.i0_coefficients[case].dot(basis[: surface.i0_term_count])
        i1 = surface.i1_coefficients[case].dot(basis[surface.i0_term_count :])
        if design.k == 0:
            # Without regressors the two bounds are one distribution.
            i0 = i1 = (i0 + i1) / 2

        knots = np.array([i0, i1]).dot(surface.to_knots)
        return Curve(Scale.of(stat, design), knots)

    def curves(self, stat: str, design: Design, sizes: np.ndarray) -> CurvesBySize:
        """`curve`, for the design with each of these finite values of nobs."""
        from . import by_size  # A scalar look-up does without it.

        surface = self._surface(self.family.variant_of(design), stat)
        _, case = key_of(stat, design.case)
        # A design's counts and its features are plain arithmetic, which an array passes through.
        designs = design._replace(nobs=cast(int, sizes))
        factors = by_size.factorise(self._features(designs), len(sizes))

        terms = np.hsplit(surface.terms, [surface.i0_term_count])
        coefficients = (surface.i0_coefficients[case], surface.i1_coefficients[case])
        i0, i1 = (
            by_size.evaluate(factors, by_size.collapse(factors, *bound))
            for bound in zip(terms, coefficients, strict=True)
        )
        if design.k == 0:
            i0 = i1 = (i0 + i1) / 2
        return by_size.CurvesBySize(Scale.of(stat, designs), np.array([i0, i1]), surface.to_knots)

    def score_errors(self, stat: str, design: Design, level: np.ndarray) -> np.ndarray:
        """The regressions' standard errors of prediction, as (bound, *level.shape)."""
        variant = self.family.variant_of(design)
        _, case = key_of(stat, design.case)
        case_row = self._cases(variant, stat).index(case)
        features = np.array(self._features(design))

        std_errors = []
        for bound in BOUNDS:
            basis = products(features, self._array(f"{variant}.{stat}.{bound}.terms"))
            root_leverage = np.linalg.norm(basis @ self._covariance_root(variant, stat, bound))

            scatter = self._array(f"{variant}.{stat}.{bound}.scatter")[case_row]
            std_errors.append(root_leverage * np.interp(normal_score(level), SCORES, scatter))
        return np.array(std_errors)

    def _array(self, name: str) -> np.ndarray:
        try:
            return self._arrays[name]
        except KeyError:
            raise StorageError(f"{self._arrays_path} is damaged: it lacks {name}") from None

    def _cases(self, variant: str | None, stat: str) -> list[int]:
        return self._array(f"{variant}.{stat}.cases").tolist()

    def _features(self, design: Design) -> list[float]:
        """Return 1 and then the design's features, in the stored order."""
        features = self.family.features(design)
        try:
            return [1.0, *map(features.__getitem__, self._feature_names)]
        except KeyError as error:
            raise StorageError(
                f"{self.folder} uses the unknown feature {error}: upgrade rsurf"
            ) from error

    def _surface(self, variant: str | None, stat: str) -> _Surface:
        if (variant, stat) not in self._surfaces:
            self._surfaces[variant, stat] = self._read_surface(variant, stat)
        return self._surfaces[variant, stat]

    def _read_surface(self, variant: str | None, stat: str) -> _Surface:
        i0_terms = self._array(f"{variant}.{stat}.i0.terms")
        i1_terms = self._array(f"{variant}.{stat}.i1.terms")
        i0_coefficients = self._array(f"{variant}.{stat}.i0.coefficients").astype(float)
        i1_coefficients = self._array(f"{variant}.{stat}.i1.coefficients").astype(float)
        cases = self._cases(variant, stat)

        _, polynomial_count, i0_term_count = i0_coefficients.shape
        to_knots = TO_KNOTS @ chebyshev(INNER_SCORES, polynomial_count)
        return _Surface(
            # With each factor's row in one piece, a look-up multiplies them up to thrice as fast.
            terms=np.ascontiguousarray(np.hstack([i0_terms, i1_terms]), dtype=np.intp),
            i0_term_count=i0_term_count,
            i0_coefficients=dict(zip(cases, i0_coefficients, strict=True)),
            i1_coefficients=dict(zip(cases, i1_coefficients, strict=True)),
            to_knots=to_knots.T.copy(),
        )

    def _covariance_root(self, variant: str | None, stat: str, bound: str) -> np.ndarray:
        """A root of the inverse of X'WX, for the regression that made one surface."""
        key = (variant, stat, bound)
        if key not in self._covariance_roots:
            features = self._array(f"{variant}.features").astype(float)
            weights = self._array(f"{variant}.{stat}.weights")
            basis = products(features, self._array(f"{variant}.{stat}.{bound}.terms"))

            triangle = np.linalg.qr((basis * np.sqrt(weights)).T, mode="r")
            self._covariance_roots[key] = np.linalg.inv(triangle)
        return self._covariance_roots[key]


def _read_stated_errors(manifest: JSONObject) -> dict[tuple[str | None, str], float]:
    """Return the stated error of each variant and statistic that has a surface."""
    stated_errors: dict[tuple[str | None, str], float] = {}
    for variant, validations in manifest["validation"].items():
        for stat, validation in validations.items():
            stated_errors[variant, stat] = float(validation["stated_error"])
    return stated_errors


def checksum_of(content: bytes, manifest: JSONObject) -> int:
    """Sum the arrays, and the parts of the manifest that say what they mean."""
    features = manifest["basis"]["features"]
    errors = manifest["plan"]["errors"]
    domain = Domain.from_json(manifest["domain"])

    meaning = repr([features, errors, *domain.limits().values()])
    return zlib.crc32(meaning.encode(), zlib.crc32(content))


def find_manifest(folder: str) -> str:
    """The path of the manifest that goes with the arrays, also after a write was cut short."""
    waiting = os.path.join(folder, NEXT_MANIFEST)
    if os.path.exists(waiting):
        with suppress(StorageError, KeyError, TypeError):
            manifest = read_json(waiting, "coefficients")
            content = read_bytes(os.path.join(folder, ARRAYS))
            if checksum_of(content, manifest) == manifest["crc32"]:
                return waiting
    return os.path.join(folder, MANIFEST)


def open_set(surfaces: Folder, family: str) -> CoefficientSet:
    """Open a family's shipped set, or the one in a user's folder, afresh if that has changed."""
    if surfaces is None:
        return _open(SHIPPED + os.sep + family, family, ())
    if not isinstance(surfaces, str | os.PathLike):
        raise InputError(f"surfaces must be a folder that `rsurf refit` wrote, not {surfaces!r}")

    folder = _family_folder(surfaces, family)
    try:
        stamp = _stamp(find_manifest(folder)) + _stamp(os.path.join(folder, ARRAYS))
    except OSError as error:
        raise StorageError(
            f"{os.fspath(surfaces)} holds no fitted {family} surfaces "
            f"({error.filename} is missing): make them with `rsurf refit`, "
            "or leave out surfaces to use the shipped ones"
        ) from error
    return _open(folder, family, stamp)


def has_set(surfaces: Folder, family: str) -> bool:
    """Whether `open_set` would find a set of this family."""
    if not isinstance(surfaces, str | os.PathLike):
        return surfaces is None
    path = find_manifest(_family_folder(surfaces, family))
    return os.path.exists(path) and read_json(path, "coefficients").get("family") == family


def _family_folder(surfaces: FilePath, family: str) -> str:
    """The user may name the family's own folder, or the one that holds it."""
    folder = os.path.abspath(os.path.expanduser(surfaces))
    if os.path.exists(find_manifest(folder)):
        return folder
    return os.path.join(folder, family)


def _stamp(path: str) -> tuple[int, ...]:
    """Numbers that change when a file does."""
    status = os.stat(path)
    return status.st_mtime_ns, status.st_size, status.st_ino


@lru_cache(maxsize=32)
def _open(folder: str, family: str, stamp: tuple[int, ...]) -> CoefficientSet:
    """Read a set once for each `stamp`, which serves only as part of the cache's key."""
    return CoefficientSet(folder, family)
