import { keepPreviousData, queryOptions, useQuery } from "@tanstack/react-query";
import { api } from "@/api";
import { BLANK_QUESTION, type Question } from "./QuestionForm";

function diagnosisOf(question: Question) {
  return queryOptions({
    queryKey: ["diagnosis", question],
    queryFn: () => api.diagnose({ ...question, from_refusal: true }),
    enabled: question.key.trim() !== "",
    // A fix makes earlier answers wrong, so going back to a question must not show one.
    gcTime: 0,
  });
}

/** A key alone is checked as the server last refused it. Whatever else is asked, that refusal stays in sight. */
export function useDiagnosis(question: Question) {
  const diagnosis = useQuery({ ...diagnosisOf(question), placeholderData: keepPreviousData });
  const { data: bare } = useQuery(diagnosisOf({ ...BLANK_QUESTION, key: question.key }));
  return { diagnosis, stillRefused: bare && !bare.checked.valid ? bare.refusal : null };
}
