//go:build linux

// Buildcost compiles the programs in onecall/ and reports what each costs. Run it in bench/.
package main

import (
	"context"
	"debug/buildinfo"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"
)

const megabyte = 1e6

type cost struct {
	wall, cpu          time.Duration
	peakMemory         float64 // of the largest process, in MB
	size, strippedSize float64 // in MB
	modules            int
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	scratch, err := os.MkdirTemp("", "buildcost")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	stdCache := filepath.Join(scratch, "std")
	if _, err := goBuild(stdCache, "std"); err != nil {
		return err
	}

	costs := map[string]cost{}
	fmt.Println("program  wall s   CPU s  peak MB  added MB  stripped  modules")
	for _, program := range []string{"plain", "ours", "sdk"} {
		c, err := measure(program, stdCache, filepath.Join(scratch, program))
		if err != nil {
			return err
		}
		costs[program] = c
		fmt.Printf("%-7s %7.1f %7.1f %8.0f %9.2f %9.2f %8d\n", program, c.wall.Seconds(), c.cpu.Seconds(),
			c.peakMemory, c.size-costs["plain"].size, c.strippedSize-costs["plain"].strippedSize, c.modules)
	}
	ours, sdk := costs["ours"], costs["sdk"]
	fmt.Printf("sdk/ours %6.1f %7.1f %8.1f\n",
		sdk.wall.Seconds()/ours.wall.Seconds(), sdk.cpu.Seconds()/ours.cpu.Seconds(), sdk.peakMemory/ours.peakMemory)
	return nil
}

// measure builds a program with a cache of its own that holds only the standard library.
func measure(program, stdCache, cache string) (c cost, err error) {
	if err := os.CopyFS(cache, os.DirFS(stdCache)); err != nil {
		return c, err
	}
	source, binary := "./onecall/"+program, cache+".bin"
	start := time.Now()
	state, err := goBuild(cache, "-o", binary, source)
	if err != nil {
		return c, err
	}
	c.wall, c.cpu = time.Since(start), state.UserTime()+state.SystemTime()
	c.peakMemory = float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / megabyte

	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return c, err
	}
	c.modules = len(info.Deps)
	if c.size, err = sizeOf(binary); err != nil {
		return c, err
	}
	if _, err := goBuild(cache, "-o", binary, "-ldflags=-s -w", source); err != nil {
		return c, err
	}
	c.strippedSize, err = sizeOf(binary)
	return c, err
}

func goBuild(cache string, args ...string) (*os.ProcessState, error) {
	cmd := exec.CommandContext(context.Background(), "go", append([]string{"build"}, args...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOCACHE="+cache), os.Stderr
	err := cmd.Run()
	return cmd.ProcessState, err
}

func sizeOf(path string) (float64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return float64(info.Size()) / megabyte, nil
}
