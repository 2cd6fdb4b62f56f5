/** `doubtful` mentions a seizure without plainly marking one; `other` denies one, or has nothing to do with any. */
export type Meaning = 'seizure' | 'offset' | 'doubtful' | 'other';

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const SEIZURE = words(`seizure seizures sz szr seiz ictal ictus convulsion anfall crise crisi crisis aanval
  gtc gtcs gtcsz fbtc fbtcs fias fnsz gnsz spsz cpsz absz tnsz cnsz tcsz atsz mysz`);
const ONSET = words('onset start starts started begin begins beginning beginn debut inizio');
const OFFSET = words('offset end ends ended stop stops stopped termination ende fin fine');
const DENIAL = words(`no not non without free pre post inter peri before after false pseudo psychogenic pnes
  nonepileptic anti medication med meds drug kein keine pas`);
const DOUBT = words(`possible possibly poss probable probably suspected suspect susp questionable maybe unclear unsure
  like detection detected detector alarm button test risk`);
/** Words that name a kind of seizure. In a diary, one of them is enough. */
const TYPES = words(`focal generalized generalised partial tonic clonic myoclonic atonic absence convulsive subclinical
  electrographic electroclinical hyperkinetic hypermotor spasm spasms grand petit`);
const QUALIFIERS = words(`clinical eeg electrical electric epileptic event type typical habitual brief short long simple
  complex aware awareness impaired unaware motor bilateral secondary secondarily left right l r temporal frontal parietal
  occipital mesial lobe mal nocturnal to of with and a the n nr number activity pattern comment stimulus marker`);

function tokensOf(text: string): string[] {
  const spaced = text.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').normalize('NFD');
  return (
    spaced
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .replace(/\bno\.?\s*(?=\d)/g, '')
      .match(/\p{L}+|\d+/gu) ?? []
  );
}

/** What an annotation or a diary entry says. A user's own words count wherever they are the whole text, edge aside. */
export function meaningOf(text: string, ownWords: readonly string[] = []): Meaning {
  const tokens = tokensOf(text);
  const last = tokens.at(-1);
  const isOffset = tokens.some((token) => OFFSET.has(token)) || last === 'off' || last === 'over';
  const edge = isOffset ? 'offset' : 'seizure';
  const bare = tokens.filter((token) => !ONSET.has(token) && !OFFSET.has(token)).join(' ');
  const isOwn = (word: string): boolean =>
    word.includes('?') === text.includes('?') && [tokens.join(' '), bare].includes(tokensOf(word).join(' ') || word);
  if (ownWords.some(isOwn)) return edge;
  // SzCORE's codes, such as sz_foc_ia_nm.
  if (/^sz([_-](foc|gen|uo)([_-]\w+)*)$/i.test(text.trim())) return 'seizure';
  if (!tokens.some((token) => SEIZURE.has(token)))
    return /^(eeg|clinical|electr\w+) onset$/.test(tokens.join(' ')) ? 'doubtful' : 'other';
  const affirmed = tokensOf(text.replace(/non[\s_-]?(motor|convulsive)|without (\w+ )?(awareness|clinical)/gi, ''));
  if (affirmed.some((token) => DENIAL.has(token))) return 'other';
  if (text.includes('?') || tokens.some((token) => DOUBT.has(token))) return 'doubtful';
  if (isOffset || last === 'on' || tokens.some((token) => ONSET.has(token)) || /^sz_\w+$/.test(text)) return edge;
  const isKnown = (token: string): boolean =>
    SEIZURE.has(token) || TYPES.has(token) || QUALIFIERS.has(token) || /^\d/.test(token);
  return affirmed.every(isKnown) ? 'seizure' : 'doubtful';
}

/** Whether the text names a kind of seizure, such as "tonic-clonic", and does not deny or doubt it. */
export function namesSeizureType(text: string): boolean {
  return tokensOf(text).some((token) => TYPES.has(token)) && meaningOf(`seizure onset ${text}`) === 'seizure';
}

/** Whether the text says more of a seizure than that it began. */
export function tellsType(text: string): boolean {
  return /^sz[_-](foc|gen|uo)/i.test(text) || namesSeizureType(text);
}

export function saysOnset(text: string): boolean {
  return tokensOf(text).some((token) => ONSET.has(token));
}
