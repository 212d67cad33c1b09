package random

import (
	"bytes"
	"encoding/gob"
	"errors"
)

type encodedStream struct {
	Lanes   laneState
	Spare   []float64
	Uniform []byte
}

// MarshalBinary encodes the stream's position, so that another process can go on from it.
func (s Stream) MarshalBinary() ([]byte, error) {
	uniform, err := s.uniform.MarshalBinary()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = gob.NewEncoder(&out).Encode(encodedStream{s.lanes, s.spare[spareSize-s.unused:], uniform})
	return out.Bytes(), err
}

// UnmarshalBinary reverses MarshalBinary.
func (s *Stream) UnmarshalBinary(data []byte) error {
	var encoded encodedStream
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&encoded); err != nil {
		return err
	}
	if len(encoded.Spare) > spareSize {
		return errors.New("random: not a saved stream")
	}
	s.lanes, s.unused = encoded.Lanes, len(encoded.Spare)
	copy(s.spare[spareSize-s.unused:], encoded.Spare)
	return s.uniform.UnmarshalBinary(encoded.Uniform)
}
