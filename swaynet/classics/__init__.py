"""Published models, each in one short file that uses only swaynet's public names."""

from swaynet.classics.adaptive_confidence import AdaptiveConfidence
from swaynet.classics.algorithmic_bias import AlgorithmicBias
from swaynet.classics.attraction_repulsion import AttractionRepulsion
from swaynet.classics.axelrod import Axelrod
from swaynet.classics.baumann import Baumann
from swaynet.classics.coevolving_voter import CoevolvingVoter
from swaynet.classics.deffuant import Deffuant
from swaynet.classics.flache_macy import FlacheMacy
from swaynet.classics.friedkin_johnsen import FriedkinJohnsen
from swaynet.classics.hegselmann_krause import HegselmannKrause
from swaynet.classics.q_voter import QVoter
from swaynet.classics.relative_agreement import RelativeAgreement
from swaynet.classics.sasahara import Sasahara
from swaynet.classics.signed_ties import SignedTies
from swaynet.classics.threshold_cascade import ThresholdCascade
from swaynet.classics.two_topics import TwoTopics

# In the order of the gallery.
__all__ = [  # noqa: RUF022
    "FriedkinJohnsen",
    "HegselmannKrause",
    "Deffuant",
    "RelativeAgreement",
    "AlgorithmicBias",
    "TwoTopics",
    "QVoter",
    "ThresholdCascade",
    "Axelrod",
    "SignedTies",
    "FlacheMacy",
    "AttractionRepulsion",
    "CoevolvingVoter",
    "AdaptiveConfidence",
    "Sasahara",
    "Baumann",
]
