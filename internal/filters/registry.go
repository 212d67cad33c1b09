package filters

import "github.com/filterscope/filterscope/internal/param"

// All lists the methods in the order in which they are offered.
var All = []Description{
	freeMethod,
	enkfMethod,
	etkfMethod,
	letkfMethod,
	pfMethod,
	kalmanMethod,
	ekfMethod,
	threeDVarMethod,
	jmcoMethod,
	tradMethod,
	jmcoComplMethod,
	adaptiveMethod,
	kbfMethod,
	kbfTradMethod,
	dlrPFMethod,
	dlrPFComplMethod,
}

// Lookup finds a method by name.
func Lookup(name string) (Description, error) {
	names := make([]string, len(All))
	for i, method := range All {
		if method.Name == name {
			return method, nil
		}
		names[i] = method.Name
	}
	return Description{}, param.Unknown("filter", name, names)
}
