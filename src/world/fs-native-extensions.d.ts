declare module 'fs-native-extensions' {
  /** Locks a whole file until its descriptor is closed. False if somebody else has it. */
  export function tryLock(fd: number, options?: { shared?: boolean }): boolean
}
