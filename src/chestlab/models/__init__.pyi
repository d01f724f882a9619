from .cnn import Cnn as Cnn
from .cnn import FixedEpochCnn as FixedEpochCnn
from .forest import TunedForest as TunedForest
from .hmm import Hmm as Hmm
from .murmur_net import MurmurNet as MurmurNet
from .pso_hmm import PsoHmm as PsoHmm
from .svm import LinearSvm as LinearSvm
