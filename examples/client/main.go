// Client starts an experiment on a running Filterscope server, follows it over
// the websocket, and prints the last state. docs/api.md describes the messages.
//
//	go run ./examples/client ws://127.0.0.1:8080/ws
package main

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"github.com/gorilla/websocket"
)

const start = `{"type": "start", "speed": 100, "experiment": {
	"preset": "lorenz63-classic", "duration": 20, "burn_in": 5, "endless": false,
	"filters": [{"method": "enkf", "members": 50}, {"method": "free", "members": 50}]}}`

// message has the fields that this client reads, from messages of every type.
type message struct {
	Type, State, Message string
	Reached              int
	Truth                array
	Filters              []struct {
		Label  string
		Scores struct{ RMSE float64 }
	}
}

// array is a reference to numbers after a binary message's header.
type array struct {
	Reference []any `json:"$"`
}

func (a array) read(arrays []byte) []float64 {
	number := func(i int) float64 { return a.Reference[i].(float64) }
	data, values := arrays[int(number(1)):], make([]float64, int(number(2)))
	for i := range values {
		switch a.Reference[0] {
		case "u16":
			low, high := number(3), number(4)
			values[i] = low + (high-low)*float64(binary.LittleEndian.Uint16(data[2*i:]))/65535
		case "f32":
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
		case "f64":
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		}
	}
	return values
}

func follow(address string, out io.Writer) error {
	conn, _, err := websocket.DefaultDialer.Dial(address, nil)
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := conn.WriteMessage(websocket.TextMessage, []byte(start)); err != nil {
		return err
	}
	var config, frame message
	var truth []float64
	for finished := false; !finished; {
		kind, header, err := conn.ReadMessage()
		if err != nil {
			return err
		}
		var arrays []byte
		if kind == websocket.BinaryMessage {
			end := 4 + binary.LittleEndian.Uint32(header)
			header, arrays = header[4:end], header[end:]
		}
		var m message
		if err := json.Unmarshal(header, &m); err != nil {
			return err
		}
		switch {
		case m.Type == "error" || m.State == "failed":
			return errors.New(m.Message)
		case m.Type == "config":
			config = m
		case m.Type == "frame":
			frame, truth = m, m.Truth.read(arrays)
		case m.State == "finished":
			finished = true // the last frame has come before this
		}
	}
	fmt.Fprintf(out, "truth after %d steps: %.2f\n", frame.Reached, truth)
	for i, filter := range frame.Filters {
		fmt.Fprintf(out, "%s: RMSE %.3f\n", config.Filters[i].Label, filter.Scores.RMSE)
	}
	return nil
}

func main() {
	address := "ws://127.0.0.1:8080/ws"
	if len(os.Args) > 1 {
		address = os.Args[1]
	}
	if err := follow(address, os.Stdout); err != nil {
		log.Fatal(err)
	}
}
