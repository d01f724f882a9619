# Several representations as one vector: here eGeMAPS and the statistics of MFCC
name: joined
_target_: chestlab.representations.Joined
parts:
  - _target_: chestlab.representations.OpenSmile
    feature_set: eGeMAPSv02
  - _target_: chestlab.representations.Spectral
    parts: [mfcc]
