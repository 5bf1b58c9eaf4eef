package dataset

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"
)

// elsewhere plays a machine whose locks do not reach this one's, and which does meanwhile whenever it waits.
func elsewhere(t *testing.T, host string, lockErr error, meanwhile func()) (waited *time.Duration) {
	waited = new(time.Duration)
	t.Cleanup(func() { systemLock, hostname, sleep = (*flock.Flock).TryLock, os.Hostname, time.Sleep })
	systemLock = func(*flock.Flock) (bool, error) { return lockErr == nil, lockErr }
	hostname = func() (string, error) { return host, nil }
	sleep = func(d time.Duration) { *waited += d; meanwhile() }
	return waited
}

func TestOneWriterWithoutSharedLocks(t *testing.T) {
	for name, lockErr := range map[string]error{"local locks": nil, "no locks": syscall.ENOSYS, "no lock daemon": syscall.ENOLCK} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			elsewhere(t, "a", lockErr, func() {})
			first, err := Create(dir, Manifest{}, false)
			mustSucceed(t, err)

			elsewhere(t, "b", lockErr, func() { first.lock.touch(1) })
			_, err = Reopen(dir)
			wantRefusal(t, err, "on a")
			mustSucceed(t, first.Save())

			// Now the first is suspended, which looks like death.
			waited := elsewhere(t, "b", lockErr, func() {})
			second, err := Reopen(dir)
			if mustSucceed(t, err); *waited < silence {
				t.Errorf("the folder was taken after %v", *waited)
			}
			first.lock.touch(2)
			if first.Held() == nil || first.Finish() == nil {
				t.Error("the first writer goes on")
			}
			first.Close()
			mustSucceed(t, second.Finish())
			second.Close()

			*waited = 0
			third, err := Reopen(dir)
			if mustSucceed(t, err); *waited > 0 {
				t.Errorf("a free folder took %v", *waited)
			}
			third.Close()
		})
	}
}

func TestDeadWriterOfThisMachineCostsNoWait(t *testing.T) {
	ended := exec.Command(os.Args[0], "-test.run=^$")
	mustSucceed(t, ended.Run())
	for _, lockErr := range []error{nil, syscall.ENOSYS} {
		dir := t.TempDir()
		putFile(t, dir, ownerName, `"a" `+strconv.Itoa(ended.Process.Pid)+" KEY 7\n")
		waited := elsewhere(t, "a", lockErr, func() {})
		f, err := Create(dir, Manifest{}, false)
		if mustSucceed(t, err); *waited > 0 {
			t.Errorf("waited %v", *waited)
		}
		f.Close()
	}
}
