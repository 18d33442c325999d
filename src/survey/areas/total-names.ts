import { folded } from "../../io/fold-text.js";

/** Lower case, without accents or the punctuation that stands around a name. */
function plain(text: string): string {
  return folded(text)
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[\s.,:;()[\]*_/–—-]+/g, " ")
    .trim();
}

function anyOf(words: string): string {
  return words.split(/,\s*/).map(plain).join("|");
}

/** Words for a total. They count alone, and at either end of a name, as in "North total". */
const TOTAL = anyOf(`total, totals, subtotal, subtotals, totale, totali, totales, totaux, totais, totaal, subtotaal,
  totalt, totalsumma, subtotale, totalul, gesamt, insgesamt, zusammen, summe, gesamtsumme, zwischensumme,
  gesamtergebnis, ensemble, i alt, ialt, samtals, yhteensä, kokku, kopā, iš viso, razem, ogółem, celkem, spolu,
  összesen, ukupno, skupaj, gjithsej, toplam, cəmi, jumlah, kabuuan, tổng cộng, tổng số, σύνολο, итого, всего, всього,
  усього, разом, общо, укупно, вкупно, нийт, барлығы, ընդամենը, სულ, المجموع, مجموع, الإجمالي, إجمالي, الجملة, جمع کل,
  סה"כ, סך הכל, कुल, जम्मा, মোট, மொத்தம், ጠቅላላ, รวม, 합계, 총계, 소계`);

/** Words that mean a total only when they are the whole name, since "National City" is a place. */
const WHOLE = anyOf(`all, overall, sum, summa, average, national, nationwide, nation, country, whole country,
  entire country, countrywide, statewide, national average, national level, nacional, nazionale, nasional, tous, toutes,
  todos, todas, todo el país, alle, hela riket, riket, hele landet, koko maa, cả nước, toàn quốc, 전국, 전체, 계, 計, 计,
  全体, 全體, ทั่วราชอาณาจักร, ทั้งประเทศ, รวมทั้งสิ้น, รวมทั้งหมด`);

const AREAS = anyOf(`areas, districts, regions, counties, provinces, states, municipalities, wards, tracts, zones,
  local authorities, countries`);

const TOTAL_NAME = new RegExp(
  [
    `^(?:${TOTAL})(?: |$)| (?:${TOTAL})$`,
    `^all (?:${AREAS})\\b`,
    // Chinese and Japanese put no space before the word.
    "(?:合計|合计|総計|總計|总计|小計|小计|総数|總數|总数)$|^(?:全国|全國)",
    // Eurostat's aggregates.
    "^(?:eu|ea)\\d\\d \\d{4}$|^eu2[78]$|^ea(?:19|20)$|^european union\\b|^euro area\\b",
  ].join("|"),
  "u",
);

const WHOLE_NAME = new RegExp(`^(?:${WHOLE})$`, "u");

/** "Alle" means all in German, and is also a Swiss village. */
export function mayBePlaceName(name: string): boolean {
  return WHOLE_NAME.test(plain(name));
}

/** Does this name say that its row is a total or a subtotal, in one of the common languages? */
export function isTotalName(name: string): boolean {
  return /[a-z]{3}|[^ -~]|^E[UA]\d/i.test(name) && (TOTAL_NAME.test(plain(name)) || mayBePlaceName(name));
}
