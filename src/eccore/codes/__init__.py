"""The classical codes, each with the block-code interface of `eccore.ReedSolomon`."""

from eccore.codes._classical.golay import Golay
from eccore.codes._classical.hadamard import Hadamard
from eccore.codes._classical.hamming import Hamming
from eccore.codes._classical.parity_check import ParityCheck
from eccore.codes._classical.reed_muller import ReedMuller
from eccore.codes._classical.repetition import Repetition
from eccore.codes._classical.secded import Secded
from eccore.codes._codebook import Codebook
from eccore.codes._concatenated import Concatenated, binary_image
from eccore.codes._cosets import coset_leaders, probability_correct, standard_array
from eccore.codes._cyclic.bch import bch
from eccore.codes._cyclic.code import CyclicCode, cyclic_codes
from eccore.codes._derived import permute, scale, subfield_subcode
from eccore.codes._designs import BlockDesign
from eccore.codes._evaluation.curve_code import CurveCode, Elliptic
from eccore.codes._evaluation.displacement import DisplacementMatrix
from eccore.codes._evaluation.hermitian import Hermitian, HermitianTower
from eccore.codes._evaluation.interleaved import repair_interleaved
from eccore.codes._evaluation.reed_solomon import GeneralizedReedSolomon
from eccore.codes._goppa import Goppa
from eccore.codes._graphs.cycle import CycleCode
from eccore.codes._graphs.expander import ExpanderCode
from eccore.codes._graphs.ldpc import LDPC
from eccore.codes._interleaver import DelayInterleaver
from eccore.codes._isbn import complete_isbn10, is_isbn10
from eccore.codes._linear.code import LinearCode
from eccore.codes._linear.enumeration import macwilliams
from eccore.codes._properties import (
    is_cyclic,
    is_mds,
    is_perfect,
    is_self_dual,
    is_self_orthogonal,
    standard_form,
)
from eccore.codes._weights import hamming_distance, hamming_weight

__all__ = [
    "LDPC",
    "BlockDesign",
    "Codebook",
    "Concatenated",
    "CurveCode",
    "CycleCode",
    "CyclicCode",
    "DelayInterleaver",
    "DisplacementMatrix",
    "Elliptic",
    "ExpanderCode",
    "GeneralizedReedSolomon",
    "Golay",
    "Goppa",
    "Hadamard",
    "Hamming",
    "Hermitian",
    "HermitianTower",
    "LinearCode",
    "ParityCheck",
    "ReedMuller",
    "Repetition",
    "Secded",
    "bch",
    "binary_image",
    "complete_isbn10",
    "coset_leaders",
    "cyclic_codes",
    "hamming_distance",
    "hamming_weight",
    "is_cyclic",
    "is_isbn10",
    "is_mds",
    "is_perfect",
    "is_self_dual",
    "is_self_orthogonal",
    "macwilliams",
    "permute",
    "probability_correct",
    "repair_interleaved",
    "scale",
    "standard_array",
    "standard_form",
    "subfield_subcode",
]
