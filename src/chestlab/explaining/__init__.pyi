from .explanation import Explanation as Explanation
from .frames import Locating as Locating
