# Every feature scaled to a range, and then any other selector
name: min_max
_target_: chestlab.selectors.MinMax
polarity: unipolar # 0 to 1; bipolar is -1 to 1
then: null # add one as +selector@selector.then=pca
