import type { ServerKey } from '../protocol/server-key.ts'
import type { Availability, ProxyOptions, Timeouts } from './options.ts'

/** What all connections of one proxy share. */
export interface ProxyContext extends Readonly<ProxyOptions> {
  readonly timeouts: Timeouts
  readonly serverKey: ServerKey
  availability: Availability
}
