package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.folder.OpenFile;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.prober.Big5Prober;
import org.mozilla.universalchardet.prober.CharsetProber;
import org.mozilla.universalchardet.prober.EUCJPProber;
import org.mozilla.universalchardet.prober.EUCKRProber;
import org.mozilla.universalchardet.prober.GB18030Prober;
import org.mozilla.universalchardet.prober.SBCSGroupProber;
import org.mozilla.universalchardet.prober.SJISProber;

/**
 * What Mozilla's detectors, which know how often languages use their characters, make of a file. They are asked one by
 * one, since on lists of names their favourite is often wrong, and only the others' scores show that.
 *
 * @param possible the code pages that the file may be in, the likeliest first
 * @param sure the East Asian one that it is in, or null if there is any doubt
 */
record CodePages(List<Charset> possible, @Nullable Charset sure) {

    private static final int MOST_BYTES = 1 << 20;
    private static final float CONFIDENT = 0.7f;
    private static final float NEGLIGIBLE = 0.1f;

    /** Below this, a code page of single bytes is not worth naming, as any bytes are valid in it. */
    private static final float WORTH_NAMING = 0.5f;

    /** Windows saves these supersets under the names of the standards. */
    private static final Map<String, String> AS_SAVED =
            Map.of("SHIFT_JIS", "windows-31j", "EUC-KR", "x-windows-949", "BIG5", "x-windows-950");

    private record Score(Charset charset, float confidence, boolean asian) {}

    /**
     * Looks at the text around a byte that is not UTF-8.
     *
     * @param decodes whether the whole file is valid in a charset
     */
    static CodePages of(OpenFile file, long offset, Predicate<Charset> decodes) {
        long from = Math.max(0, offset - MOST_BYTES / 2);
        ByteBuffer bytes = file.fill(ByteBuffer.allocate((int) Math.min(MOST_BYTES, file.size() - from)), from);
        int start = 0;
        while (from > 0 && start < bytes.limit() - 1 && bytes.get(start) != '\n') {
            start++;
        }
        List<Score> scores = new ArrayList<>();
        for (CharsetProber prober : List.of(
                new GB18030Prober(),
                new SJISProber(),
                new EUCJPProber(),
                new EUCKRProber(),
                new Big5Prober(),
                new SBCSGroupProber())) {
            boolean ruledOut =
                    prober.handleData(bytes.array(), start, bytes.limit() - start) == CharsetProber.ProbingState.NOT_ME;
            boolean asian = !(prober instanceof SBCSGroupProber);
            if (!ruledOut && (asian || prober.getConfidence() >= WORTH_NAMING)) {
                String name = AS_SAVED.getOrDefault(prober.getCharSetName(), prober.getCharSetName());
                if (Charset.isSupported(name) && decodes.test(Charset.forName(name))) {
                    scores.add(new Score(Charset.forName(name), prober.getConfidence(), asian));
                }
            }
        }
        scores.sort(Comparator.comparingDouble(Score::confidence).reversed());
        boolean sure = !scores.isEmpty()
                && scores.get(0).asian
                && scores.get(0).confidence >= CONFIDENT
                && (scores.size() == 1 || scores.get(1).confidence < NEGLIGIBLE);
        return new CodePages(scores.stream().map(Score::charset).toList(), sure ? scores.get(0).charset : null);
    }
}
