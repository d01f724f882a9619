from . import balancers as balancers
from . import datasets as datasets
from . import dsp as dsp
from . import evaluation as evaluation
from . import explaining as explaining
from . import models as models
from . import representations as representations
from . import segmenters as segmenters
from . import selectors as selectors
from .audio import Audio as Audio
from .audio import Event as Event
from .audio import read_audio as read_audio
from .checks.component import check_component as check_component
from .errors import InputError as InputError
from .evaluation.api import adapt as adapt
from .evaluation.api import as_arrays as as_arrays
from .evaluation.api import evaluate as evaluate
from .evaluation.comparison import compare as compare
from .evaluation.result import Result as Result
from .experiment.publishing import log as log
from .experiment.sweep import train as train
from .explaining.explain import explain as explain
from .screener.pipeline import Pipeline as Pipeline
from .screener.prediction import Prediction as Prediction
from .screener.screener import Screener as Screener
from .tracking.references import load_model as load_model

__version__: str
