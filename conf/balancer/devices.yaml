# Copies of every class through simulated devices, for a model that must travel
name: devices
_target_: chestlab.balancers.Devices
effects: [stethoscope, noise, gain, codec] # for coughs, put phone in place of stethoscope
copies: 2 # of each recording
