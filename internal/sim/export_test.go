package sim

// What the tests need of the package's insides.

var WorthSharing = worthSharing

func (o Observed) Clone() Observed { return o.clone() }
