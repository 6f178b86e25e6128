"""Dates and times as SAS counts them, so that every format gives the same numbers."""

from datetime import date, datetime, time, timedelta

_EPOCH = datetime.fromisoformat("1960-01-01")


def sas_number(moment: date | time | timedelta) -> float:
    """Return days since 1960 for a date, seconds since then for a datetime, or else seconds."""
    if isinstance(moment, timedelta):
        return moment.total_seconds()
    if isinstance(moment, time):
        moment = datetime.combine(_EPOCH, moment)
    if isinstance(moment, datetime):
        return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()
    return (moment - _EPOCH.date()).days
