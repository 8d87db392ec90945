import type { ServerKey } from '../protocol/server-key.ts'
import type { AddressRanges } from './addresses/ip.ts'
import type { Counters } from './counters.ts'
import type { WaitingRoom } from './hold/waiting-room.ts'
import type { Admission } from './limits/admission.ts'
import type { OffenceLog } from './limits/offence-log.ts'
import type { Availability, Backend, Limits, ProxyOptions, Timeouts } from './options.ts'
import type { ServerList } from './server-list.ts'

/** What all connections of one proxy share. */
export interface ProxyContext extends Readonly<ProxyOptions> {
  readonly timeouts: Timeouts
  readonly limits: Limits
  readonly trusted: AddressRanges
  readonly admission: Admission
  readonly offences: OffenceLog
  readonly counters: Counters
  readonly serverList: ServerList
  readonly serverKey: ServerKey
  readonly waitingRoom: WaitingRoom | undefined
  availability: Availability
  /** The best guess at how the next server will know its players. */
  lastBackend?: Backend
}
