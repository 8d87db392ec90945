// What the browser keeps for us. One that is set to keep nothing throws, and the dashboard works without.
type Place = 'sessionStorage' | 'localStorage'

export function readSaved(place: Place, key: string): string | undefined {
  try {
    return window[place].getItem(`russet.${key}`) ?? undefined
  } catch {
    return undefined
  }
}

export function save(place: Place, key: string, value: string | undefined): void {
  try {
    if (value === undefined) window[place].removeItem(`russet.${key}`)
    else window[place].setItem(`russet.${key}`, value)
  } catch {}
}
