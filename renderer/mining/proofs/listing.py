"""The file beside the tables that lists what each proof rests on."""

from collections.abc import Mapping
from pathlib import Path

from renderer.derivations.proof import Proof
from renderer.tables.csv_files import csv_bytes

_HEADERS = ("item", "origin", "source or formula", "records", "remark")


def find_listing_path(baseline_path: Path) -> Path:
    """Return mined-proofs.csv for mined.jsonl."""
    return baseline_path.with_name(f"{baseline_path.stem}-proofs.csv")


def make_listing(proofs: Mapping[str, Proof]) -> bytes:
    rows = [
        (name, proof.origin, proof.statement, str(proof.records), proof.remark)
        for name, proof in proofs.items()
    ]
    return csv_bytes([_HEADERS, *rows])
