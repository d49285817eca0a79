/** What a test runner lets be known of the test that it is running. None has a public way to ask. */
export interface RunningTest {
  /** Its suites' and its own. Empty if several tests are running, of which this is the latest. */
  names: string[];
  /** Completes "Raise …". */
  timeoutSetting: string;
  /** Set where the runner hides it, and `timeLeftMs` is therefore infinite. */
  isTimeoutUnknown?: boolean;
  /** Until the runner stops it. Infinity if it never will. */
  timeLeftMs(): number;
  hasEnded(): boolean;
  /** For a runner that checks how many assertions a test has made. Returns a function that puts the count back. */
  markAssertions?(): () => void;
  /** Takes away an assertion that has failed without throwing. */
  takeSoftFailure?(): Error | undefined;
}
