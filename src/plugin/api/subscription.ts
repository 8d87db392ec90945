/** Ends a subscription or timer early. Whatever is left ends when its scope or plugin does. */
export type Unsubscribe = () => void

export interface HandlerOptions {
  /** Monitors come last and cannot change anything. The default is `normal`. */
  order?: 'first' | 'normal' | 'last' | 'monitor'
  /** In a player's scope: hear about every player, and not only this one. */
  allPlayers?: boolean
}
