"""Ready codes that match the bytes of published standards."""

from eccore.standards._bch import dvb_s2_bch, pocsag, qr_format
from eccore.standards._ccsds import ccsds
from eccore.standards._compact_disc import compact_disc
from eccore.standards._reed_solomon import (
    aztec,
    data_matrix,
    dvb,
    g709,
    kp4,
    kr4,
    matlab,
    maxicode,
    pdf417,
    qr,
)

__all__ = [
    "aztec",
    "ccsds",
    "compact_disc",
    "data_matrix",
    "dvb",
    "dvb_s2_bch",
    "g709",
    "kp4",
    "kr4",
    "matlab",
    "maxicode",
    "pdf417",
    "pocsag",
    "qr",
    "qr_format",
]
