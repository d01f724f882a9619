from .schemes import CrossCorpus as CrossCorpus
from .schemes import GroupedKFold as GroupedKFold
from .schemes import Leaky as Leaky
from .schemes import RepeatedHoldout as RepeatedHoldout
