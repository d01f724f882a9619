# CinC 2016 by murmur, present against absent, as its appendix's diagnoses suggest
defaults:
  - cinc2016
  - _self_

name: cinc2016_murmur
positive: present
negative: absent
labels: murmur
