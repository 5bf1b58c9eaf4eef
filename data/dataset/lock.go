package dataset

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// A folder has one writer, who holds two things. The system's lock on lockName ends with his
// process, which makes it the better one. But some shared file systems have no such locks, or
// keep each machine's to itself. So he also keeps rewriting ownerName, which every machine can read.
const (
	lockName  = ".wcnsim.lock" // it stays, since removing it would race with the next writer
	ownerName = ".wcnsim.owner"

	heartbeat = 2 * time.Second

	// silence is how long an owner's file must stay the same for him to be taken for dead.
	silence = 10 * heartbeat

	// longSilence is the age at which that file needs no watching. It allows for clocks that differ.
	longSilence = 10 * time.Minute
)

// Tests replace these, to play other machines and file systems.
var (
	systemLock = (*flock.Flock).TryLock
	hostname   = os.Hostname
	sleep      = time.Sleep
)

// folderLock is the right to write a folder.
type folderLock struct {
	dir    string
	system *flock.Flock
	owner  string        // how this writer's file starts; empty if he has none
	stop   chan struct{} // a send ends the heartbeat
}

func takeLock(dir string) (*folderLock, error) {
	l := &folderLock{dir: dir, system: flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o666))}
	locked, err := systemLock(l.system)
	if fault, ok := errors.AsType[*fs.PathError](err); ok && fault.Op == "open" {
		return nil, fmt.Errorf("cannot lock %s: %w", dir, err)
	} else if err == nil && !locked {
		return nil, Refusef("%s is in use by another wcnsim process", dir)
	}
	// Any other error is a file system that has no locks, which each words in its own way.
	if err := l.takeOwnership(locked); err != nil {
		l.release()
		return nil, err
	}
	return l, nil
}

func (l *folderLock) path() string { return filepath.Join(l.dir, ownerName) }

// takeOwnership makes the owner's file, in place of that of a writer who died.
func (l *folderLock) takeOwnership(locked bool) error {
	host, _ := hostname() // without a name, every owner is watched
	file, err := os.OpenFile(l.path(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		if err := l.outlive(host, locked); err != nil {
			return err
		}
		file, err = os.OpenFile(l.path(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if errors.Is(err, fs.ErrExist) {
		return Refusef("%s is in use by another wcnsim process", l.dir)
	}
	owner := fmt.Sprintf("%q %d %s ", host, os.Getpid(), rand.Text())
	if err == nil {
		_, err = file.WriteString(owner + "0\n")
		if err = errors.Join(err, file.Close()); err != nil {
			_ = os.Remove(l.path()) // if it stays, the next writer outlives it
		}
	}
	if err != nil {
		return fmt.Errorf("cannot lock %s: %w", l.dir, err)
	}
	l.owner, l.stop = owner, make(chan struct{})
	go l.beat()
	return nil
}

// outlive removes another writer's file if he is dead, and else refuses.
func (l *folderLock) outlive(host string, locked bool) error {
	first, _ := os.ReadFile(l.path()) // what cannot be read does not change, either
	var hisHost string
	var pid int
	_, _ = fmt.Sscanf(string(first), "%q %d", &hisHost, &pid) // he may have died before he wrote them
	info, err := os.Stat(l.path())
	dead := err != nil || time.Since(info.ModTime()) > longSilence || host != "" && hisHost == host && (locked || !running(pid))
	for waited := time.Duration(0); !dead; waited += heartbeat / 4 {
		sleep(heartbeat / 4)
		now, err := os.ReadFile(l.path())
		if dead = errors.Is(err, fs.ErrNotExist) || waited > silence; err == nil && string(now) != string(first) {
			return Refusef("%s is in use by another wcnsim process, number %d on %s", l.dir, pid, hisHost)
		}
	}
	if err := os.Remove(l.path()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// running reports whether this machine may have a process of that number.
func running(pid int) bool {
	p, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer p.Release() //nolint:errcheck // it was only looked at
	return runtime.GOOS == "windows" || !errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

func (l *folderLock) beat() {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for count := 1; ; count++ {
		select {
		case <-l.stop:
			return
		case <-ticker.C:
			l.touch(count)
		}
	}
}

// touch shows that the writer lives. If it fails, and another takes him for dead, check tells.
func (l *folderLock) touch(count int) {
	// The file is opened anew each time, since NFS shows a write to others only once it is closed.
	file, err := os.OpenFile(l.path(), os.O_RDWR, 0)
	if err != nil {
		return
	}
	start := make([]byte, len(l.owner))
	if _, err := file.ReadAt(start, 0); err == nil && string(start) == l.owner {
		_, _ = file.WriteAt(fmt.Appendln(nil, count), int64(len(start)))
	}
	_ = file.Close()
}

// check fails if another writer has taken the folder, as he may while this one is suspended.
func (l *folderLock) check() error {
	now, err := os.ReadFile(l.path())
	switch {
	case err == nil && strings.HasPrefix(string(now), l.owner):
		return nil
	case err == nil || errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s was removed, or taken by another wcnsim process, while this one was writing it", l.dir)
	}
	return err
}

// release lets the next writer in. It may be called again.
func (l *folderLock) release() {
	if l.stop != nil {
		l.stop <- struct{}{}
		if l.stop = nil; l.check() == nil {
			_ = os.Remove(l.path()) // if it stays, the next writer outlives it
		}
	}
	_ = l.system.Close() // the system ends the lock with the process at the latest
}
