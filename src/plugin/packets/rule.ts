import type { Fields } from './content.ts'

/** What plugins may do to one packet. */
export interface Rule {
  readonly isChangeable: boolean
  /** The fields for which the opposite of `isChangeable` holds. */
  readonly exceptFields?: readonly string[]
  readonly isDroppable: boolean
  readonly isSendable: boolean
  /** The reason for a refusal. */
  readonly because: string
  /** The fields of the Chat Acknowledgement that the server must get if it does not get this packet. */
  readonly acknowledgement?: Fields | undefined
}

export const FREE: Rule = { isChangeable: true, isDroppable: true, isSendable: true, because: '' }

export function fixed(because: string): Rule {
  return { isChangeable: false, isDroppable: false, isSendable: false, because }
}
