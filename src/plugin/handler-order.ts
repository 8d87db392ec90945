import { RussetError } from '../protocol/errors.ts'

const ORDERS = ['first', 'normal', 'last', 'monitor']

/** Handlers of packets and events run by rising rank. Throws for what a compiler would have refused. */
export function rankOf(handler: unknown, order = 'normal'): number {
  if (typeof handler !== 'function') throw badSubscription('the handler must be a function')
  if (ORDERS.includes(order)) return ORDERS.indexOf(order)
  throw badSubscription(`there is no order "${order}"; there are ${ORDERS.join(', ')}`)
}

export function badSubscription(reason: string): RussetError {
  return new RussetError('bad-subscription', reason)
}
