from .decomposition import ceemdan as ceemdan
from .decomposition import decompose_each as decompose_each
from .decomposition import eemd as eemd
from .decomposition import emd as emd
from .decomposition import fast_emd as fast_emd
from .decomposition import hvd as hvd
