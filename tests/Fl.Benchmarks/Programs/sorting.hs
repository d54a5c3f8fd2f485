import Data.List (foldl', sort)

main :: IO ()
main = print (foldl' (\h x -> (h * 31 + x) `mod` 1000003) 0 (sort [i * i * 7919 `mod` 300007 | i <- [0 .. 300006 :: Integer]]))
