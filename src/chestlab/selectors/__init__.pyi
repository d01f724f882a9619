from .autoencoder import Autoencoder as Autoencoder
from .columns import Columns as Columns
from .fuzzy_rough import FuzzyRough as FuzzyRough
from .min_max import MinMax as MinMax
from .pca import Pca as Pca
from .rfe import Rfe as Rfe
from .sffs import Sffs as Sffs
from .vote import Vote as Vote
