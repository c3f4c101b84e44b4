package jsonapi

import "reflect"

// detach replaces every pointer, slice and map in v with a deep copy.
// It uses reflection so that it also covers properties that are added to the spec.
func detach(v reflect.Value) {
	switch kind := v.Kind(); {
	case !v.CanSet() || v.IsZero():
	case kind == reflect.Struct:
		for i := range v.NumField() {
			detach(v.Field(i))
		}
	case kind == reflect.Pointer:
		v.Set(detached(v.Elem()).Addr())
	case kind == reflect.Interface:
		v.Set(detached(v.Elem()))
	case kind == reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		if v.Type().Elem().Kind() == reflect.String {
			return // strings cannot change, and not visiting each saves a tenth of a List over five roles
		}
		for i := range v.Len() {
			detach(v.Index(i))
		}
	case kind == reflect.Map:
		own := reflect.MakeMapWithSize(v.Type(), v.Len())
		for entry := v.MapRange(); entry.Next(); {
			own.SetMapIndex(entry.Key(), detached(entry.Value()))
		}
		v.Set(own)
	}
}

func detached(v reflect.Value) reflect.Value {
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	detach(own)
	return own
}
