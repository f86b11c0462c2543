"""Ties the tables in a certificate about time to the crane that the user means."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from cpmpsat.bay import Bay
from cpmpsat.checker.claim import Claim
from cpmpsat.checker.folder import CertificateError

if TYPE_CHECKING:
    from cpmpsat.formats.objective import GivenCrane


def has_site_crane(bay: Bay) -> bool:
    return "crane" in (bay.reading or {})


def require_crane(claims: Iterable[Claim], bay: Bay, crane: GivenCrane | None) -> None:
    """With `crane`, the claims must be about its time in this bay.

    Without, those about time must have the crane of the site that the bay was read under, if any.
    A claim that no plan exists holds for any crane.
    """
    stated = {claim.crane for claim in claims if claim.lower_bound is not None}
    if crane is None and not (has_site_crane(bay) and stated - {None}):
        return
    from cpmpsat.formats.cranes import crane_times

    if stated - {crane_times(bay, crane)}:
        other = "another crane" if crane else "another crane than the site's"
        about = "moves, not time" if None in stated else other
        raise CertificateError(f"the certificate is about {about}")
