from .autoencoder import Autoencoder as Autoencoder
from .fuzzy_rough import FuzzyRough as FuzzyRough
from .pca import Pca as Pca
from .rfe import Rfe as Rfe
from .sffs import Sffs as Sffs
