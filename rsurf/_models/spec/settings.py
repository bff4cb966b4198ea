"""How a fit's tests are looked up and read."""

from __future__ import annotations

from typing import NamedTuple

from rsurf._core.choices import Folder
from rsurf._core.levels import as_level


class Settings(NamedTuple):
    level: float
    surfaces: Folder
    strict: bool

    def overridden(self, surfaces: Folder, strict: bool | None) -> Settings:
        """With those of the arguments that are not None."""
        return Settings(
            level=self.level,
            surfaces=self.surfaces if surfaces is None else surfaces,
            strict=self.strict if strict is None else strict,
        )

    def level_or(self, level: float | None) -> float:
        """The level that a call asks for, or else the fit's."""
        return self.level if level is None else as_level(level)
