# Principal components, of vectors or of each frame
name: pca
_target_: chestlab.selectors.Pca
components: 0.95 # a share of the variance, or a count
whiten: false
